// The `symmetry` reduction (Ip and Dill, 1996; Emerson and Sistla, 1996): of invocations that could
// swap places, only one goes next.
//
// Side condition: they stand at one access to one word, with the same live registers, and neither
// the question nor the happens-before relation tells them apart. If the rest of a group waits at a
// barrier, whole groups can swap places in the same way.
#pragma once

#include "checker/explore/machine.hpp"

namespace shoal::explore {

/// Parked invocations that are alike.
struct Kin {
  std::vector<std::uint32_t> members;
  bool is_anonymous = false;  // They have been made alike, and have not moved since.
};

/// Equal for two parked invocations only if they are alike as they stand.
std::uint64_t signature_of(const Machine& machine, std::uint32_t invocation);

/// Makes as many of those that are parked at one word alike as the session has leeway for. Each
/// result comes with a signature of its own.
std::vector<std::pair<std::uint64_t, Kin>> make_alike(
    Machine& machine, std::vector<std::pair<std::uint64_t, Kin>> kins);

}  // namespace shoal::explore
