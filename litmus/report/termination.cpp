#include "litmus/report/termination.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "model/ir/source_map.hpp"
#include "model/results/states.hpp"

namespace shoal {
namespace {

constexpr std::size_t max_waiter_clauses = 8;
constexpr std::size_t max_inputs_of_a_hang = 8;

/// Invocations of a dispatch that do the same at one instruction are named together.
bool are_alike(const System& system, const Hang::Waiter& a, const Hang::Waiter& b) {
  const bool is_few = system.invocations.size() <= max_waiter_clauses;
  return system.is_dispatch && (!is_few || !a.has_started) && a.kind == b.kind &&
         a.has_started == b.has_started && (!a.has_started || a.instruction == b.instruction);
}

}  // namespace

std::string name_of_invocation(const System& system, std::uint32_t invocation) {
  if (system.is_dispatch && system.shape.is_compute) {
    const Invocation& who = system.invocations[invocation];
    return fmt::format("invocation {} of group {}", who.member, who.group_id);
  }
  if (system.is_dispatch) return fmt::format("invocation {}", invocation);
  const bool is_numbered = system.source_map && !system.source_map->invocations.empty();
  return fmt::format("P{}", is_numbered ? system.source_map->invocations[invocation] : invocation);
}

std::string name_of(const System& system, const WordProbe& word) {
  return name_of_word(system, word.memory, word.place);
}

std::string deed_of(const System& system, const Hang::Waiter& waiter) {
  const std::uint32_t line =
      location_of(system, system.invocations[waiter.invocation].routine, waiter.instruction).line;
  const std::string word = waiter.word ? name_of(system, *waiter.word) : "";
  switch (waiter.kind) {
    case Hang::Waiter::Kind::Spins:
      if (!waiter.word) return fmt::format("loops for ever at line {}", line);
      if (!waiter.value.defined())
        return fmt::format("waits at line {} for {}, which it finds undefined", line, word);
      return fmt::format("waits at line {} for {} to change from {}", line, word,
                         waiter.value.word());
    case Hang::Waiter::Kind::Writes:
      return fmt::format(
          "loops and writes for ever at line {}{}", line,
          waiter.word ? fmt::format(", where {} is {}", word, format_value(waiter.value, false))
                      : "");
    case Hang::Waiter::Kind::Barrier:
      return fmt::format("waits at line {} for a barrier to open", line);
    case Hang::Waiter::Kind::Follows:
      return "waits for an invocation that must end before it starts";
    case Hang::Waiter::Kind::Starved: break;
  }
  return waiter.has_started ? fmt::format("is never scheduled again, at line {}", line)
                            : "is never scheduled";
}

std::vector<std::string> describe_waiters(const System& system, const Hang& hang) {
  std::vector<std::pair<const Hang::Waiter*, std::size_t>> kinds;
  std::size_t left_out = 0;
  for (const Hang::Waiter& waiter : hang.waiters) {
    const auto alike = std::find_if(kinds.begin(), kinds.end(), [&](const auto& kind) {
      return are_alike(system, *kind.first, waiter);
    });
    if (alike != kinds.end()) {
      ++alike->second;
    } else if (kinds.size() < max_waiter_clauses) {
      kinds.emplace_back(&waiter, 0);
    } else {
      ++left_out;
    }
  }
  std::vector<std::string> clauses;
  clauses.reserve(kinds.size() + 1);
  for (const auto& [waiter, more] : kinds) {
    clauses.push_back(name_of_invocation(system, waiter->invocation) + " " +
                      deed_of(system, *waiter) +
                      (more == 0 ? "" : fmt::format(" (and {} more like it)", more)));
  }
  if (left_out != 0) clauses.push_back(fmt::format("{} more have not ended", left_out));
  return clauses;
}

std::string format_progress(const System& system, const ProgressReport& report) {
  std::string log;
  if (report.cut_short && report.asked.empty())
    log = "Unsearched flag hang (its search was cut short; --progress fair goes further)\n";
  for (const Termination& each : report.asked) {
    log += fmt::format(
        "Terminates {}{}\n", name_of(each.answer),
        report.asked.size() > 1 ? fmt::format(" under {}", name_of(each.scheduler)) : "");
    if (each.answer == Termination::Answer::Undecided)
      log += fmt::format("Reason {}\n", each.reason);
    for (const std::string& clause : describe_waiters(system, each.hang))
      log += fmt::format("Hang {}\n", clause);
    const std::vector<InputWord>& inputs = each.hang.inputs;
    for (std::size_t i = 0; i < std::min(inputs.size(), max_inputs_of_a_hang); ++i) {
      log += fmt::format("Hang with word {} of {} = {}\n", inputs[i].index, inputs[i].view,
                         inputs[i].value);
    }
  }
  return log;
}

}  // namespace shoal
