// The `value-sets` reduction: a thread-modular argument (Flanagan and Qadeer, 2003; Miné, 2011) for
// races that do no harm, such as those of a look-back.
//
// A *phase* takes some parked invocations each to its next barrier or to its end. Each is followed
// by itself, and each of its conflicting reads may find any value that the word ever holds in the
// phase, but for those that the latest flag that it has acquired shows to be overwritten. Side
// condition: whatever it finds, an invocation makes the same writes and ends the phase in the same
// state; each word has one writer; and nothing outside the phase conflicts on those words. Any one
// run of the phase then stands for all, in a weak model too, provided that it synchronizes nothing.
#pragma once

#include "checker/explore/machine.hpp"

namespace shoal::explore {

/// Runs the phase, if the side condition holds. It then gives the invocations that have parked
/// after it.
std::optional<std::vector<std::uint32_t>> run_as_phase(Machine& machine,
                                                       const std::vector<std::uint32_t>& parked);

}  // namespace shoal::explore
