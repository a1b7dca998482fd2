// Random litmus tests, small enough for the reference enumerator.
#pragma once

#include <cstdint>
#include <string>

namespace shoal::reference {

/// `Counted` gives the twin of the test that `Endless` gives: each wait gives up after three failed
/// rounds, and the filter drops the executions in which one does. So no round of it is idle.
enum class Waits : std::uint8_t { None, Endless, Counted };

/// The text of a valid test. One seed gives the same test everywhere.
std::string generate_test(std::uint32_t seed, Waits waits = Waits::None);

}  // namespace shoal::reference
