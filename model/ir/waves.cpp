#include "model/ir/waves.hpp"

#include <algorithm>

#include "model/support/invariant.hpp"

namespace shoal {
namespace {

template <class Test>
bool has_action(const System& system, const Test& test) {
  return std::any_of(system.routines.begin(), system.routines.end(), [&](const Routine& routine) {
    return std::any_of(routine.steps.begin(), routine.steps.end(),
                       [&](const Step& step) { return test(step.action); });
  });
}

}  // namespace

bool has_wave_steps(const System& system) {
  return !system.wave_sizes.empty() && has_action(system, [](const Action& action) {
    return std::holds_alternative<step::Wave>(action);
  });
}

bool has_wide_atomics(const System& system) {
  return has_action(system, [](const Action& action) {
    const auto* read = std::get_if<step::Read>(&action);
    return read != nullptr && read->high_part.has_value();
  });
}

System with_wave_size(System system, Word size) {
  SHOAL_ASSERT(std::count(system.wave_sizes.begin(), system.wave_sizes.end(), size) == 1);
  system.wave_sizes = {size};
  for (Routine& routine : system.routines)
    std::get<step::Copy>(routine.steps.at(0).action).value = Argument::constant(size);
  return system;
}

}  // namespace shoal
