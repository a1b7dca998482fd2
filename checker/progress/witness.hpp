// From a run that has come round to a state that it had before, to a Hang.
#pragma once

#include "checker/progress/machine.hpp"

namespace shoal::progress {

/// `machine` has made the moves of `prefix`, and those of `cycle` bring it back to where it is.
/// With no cycle, nothing can move.
Hang hang_of(const Machine& machine, std::span<const Record> prefix, std::span<const Record> cycle);

/// Sorts the waiters, and keeps only the events near the first few.
void trim(Hang& hang);

}  // namespace shoal::progress
