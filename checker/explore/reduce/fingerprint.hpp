// The `merging` reduction: state caching (Holzmann, 1987), modulo dead registers, dead words and
// the numbers of invocations.
//
// Side condition: two states agree on all that the may-access analysis says can still be read, and
// each earlier access that a later one could conflict with is known to the same invocations and
// words.
#pragma once

#include "checker/explore/machine.hpp"

namespace shoal::explore {

/// Equal for two machines in which nothing can run only if they have the same futures, but for a
/// collision of 64-bit hashes.
std::uint64_t fingerprint_of(Machine& machine);

}  // namespace shoal::explore
