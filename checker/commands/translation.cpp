#include "checker/commands/translation.hpp"

#include <algorithm>

#include "checker/check.hpp"
#include "checker/progress/progress.hpp"
#include "litmus/report/termination.hpp"

namespace shoal {

namespace {

void compare_hangs(const Termination& before, const System& mapped, const cat::Model& vulkan,
                   const CheckOptions& options, Translation& translation) {
  using enum Termination::Answer;
  if (before.answer == No) return;
  const Termination after = progress::find_hang(mapped, vulkan, options);
  if (before.answer == Yes && after.answer == No) {
    translation.hang = describe_waiters(mapped, after.hang);
  } else {
    translation.may_add_hang = after.answer != Yes;
  }
}

}  // namespace

Translation check_translation(const System& system, const Mapping& mapping,
                              const cat::Model& direct3d, const cat::Model& vulkan,
                              const CheckOptions& options) {
  return compare_with_translation(system, apply_mapping(mapping, system), direct3d, vulkan,
                                  options);
}

Translation compare_with_translation(const System& system, const System& mapped,
                                     const cat::Model& direct3d, const cat::Model& vulkan,
                                     const CheckOptions& options) {
  const Outcome before = check(system, direct3d, options);
  if (before.undecided) return {.undecided = before.undecided};
  Translation translation{.added = States(system.question.listed)};
  // What follows a divergent barrier is undefined already.
  if (std::count(before.flags.begin(), before.flags.end(), divergence_flag) == 0) {
    compare_hangs(progress::find_hang(system, direct3d, options, &before), mapped, vulkan, options,
                  translation);
  }
  const Outcome after = check(mapped, vulkan, options);
  if (after.undecided) {
    if (translation.hang.empty()) translation.undecided = "on Vulkan, " + *after.undecided;
    return translation;
  }

  translation.loop_bound = std::max(before.loop_bound, after.loop_bound);
  for (const std::string& flag : after.flags) {
    if (before.flags.empty() && !before.is_partial && flag.find("race") != std::string::npos)
      translation.races.push_back(flag);
  }
  const bool is_forall = system.question.quantifier == Quantifier::Forall;
  if (before.states && after.states) {
    translation.added = states_beyond(*before.states, *after.states);
  } else if (after.witness && (is_forall ? before.failing : before.meeting) == 0) {
    translation.added.add(after.witness->state);
  } else if (!translation.adds_anything()) {
    translation.undecided =
        "the states are not listed, so only the verdicts and the races were compared";
  }
  return translation;
}

}  // namespace shoal
