// Small dispatches of the algorithms that the reductions are for, and near misses of them.
#pragma once

#include <cstdint>
#include <string>

namespace shoal::reference {

/// A test with some `locations`, and a condition that says nothing. The same seed gives the same
/// test.
std::string generate_pattern(std::uint32_t seed);

}  // namespace shoal::reference
