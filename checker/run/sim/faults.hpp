// The ways in which the simulator can play a faulty driver.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "model/ir/system.hpp"
#include "model/sm5/test.hpp"

namespace shoal::sim {

enum class Fault : std::uint8_t { None, DropSync, IgnoreGlc, SplitAtomic, SwapSign, HelperWrites };

inline constexpr auto fault_names = std::to_array<std::string_view>(
    {"none", "drop-sync", "ignore-glc", "split-atomic", "swap-sign", "helper-writes"});

/// The test as a compiler with this fault would translate it. The machine plays the other faults.
System lower_with(Fault fault, Test test);

}  // namespace shoal::sim
