// The sizes of wave that a System is to be run with.
#pragma once

#include <vector>

#include "model/ir/system.hpp"

namespace shoal {

bool has_wave_steps(const System& system);
bool has_wide_atomics(const System& system);

/// A copy that has only this size, which must be one of `system.wave_sizes`.
System with_wave_size(System system, Word size);

}  // namespace shoal
