#include "litmus/report/translation.hpp"

#include <fmt/core.h>

#include "litmus/log.hpp"

namespace shoal {

std::string_view verdict(const Translation& translation) {
  if (translation.undecided) return "Undecided";
  return translation.adds_anything() ? "No" : "Ok";
}

std::string format_log(const Program& program, std::string_view model, std::string_view mapping,
                       const Translation& translation) {
  std::string log =
      fmt::format("Test {} Translated\nMapping {} from {}\n", program.name, mapping, model);
  if (translation.undecided)
    return log + fmt::format("Undecided\nReason {}\n\n", *translation.undecided);
  log += fmt::format("Added {}\n", translation.added.size());
  for (std::size_t row = 0; row < translation.added.size(); ++row)
    log += format_state(program.system.question, translation.added[row]) + '\n';
  log += fmt::format("{}{}\n", translation.loop_bound ? "Loop " : "", verdict(translation));
  for (const std::string& race : translation.races) log += fmt::format("Flag {}\n", race);
  if (!translation.hang.empty()) log += fmt::format("Flag {}\n", hang_flag);
  for (const std::string& clause : translation.hang) log += fmt::format("Hang {}\n", clause);
  if (translation.may_add_hang) log += "Unsearched flag hang (its search was cut short)\n";
  if (translation.loop_bound) log += format_bound(*translation.loop_bound);
  return log + '\n';
}

}  // namespace shoal
