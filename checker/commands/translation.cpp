#include "checker/commands/translation.hpp"

#include <algorithm>

#include "checker/check.hpp"

namespace shoal {

Translation check_translation(const System& system, const Mapping& mapping,
                              const cat::Model& direct3d, const cat::Model& vulkan,
                              const CheckOptions& options) {
  const Outcome before = check(system, direct3d, options);
  if (before.undecided) return {.undecided = before.undecided};
  const Outcome after = check(apply_mapping(mapping, system), vulkan, options);
  if (after.undecided) return {.undecided = "on Vulkan, " + *after.undecided};

  Translation translation{.added = States(system.question.listed),
                          .loop_bound = std::max(before.loop_bound, after.loop_bound)};
  for (const std::string& flag : after.flags) {
    if (before.flags.empty() && !before.is_partial && flag.find("race") != std::string::npos)
      translation.races.push_back(flag);
  }
  const bool is_forall = system.question.quantifier == Quantifier::Forall;
  if (before.states && after.states) {
    translation.added = states_beyond(*before.states, *after.states);
  } else if (after.witness && (is_forall ? before.failing : before.meeting) == 0) {
    translation.added.add(after.witness->state);
  } else if (translation.races.empty()) {
    translation.undecided =
        "the states are not listed, so only the verdicts and the races were compared";
  }
  return translation;
}

}  // namespace shoal
