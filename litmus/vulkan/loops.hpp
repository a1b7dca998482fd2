// Gives code with free jumps the loops that a Routine must have.
#pragma once

#include <cstdint>
#include <optional>

#include "model/ir/system.hpp"

namespace shoal::vulkan {

/// Ends each loop with one jump back, which is always taken, and sends the loop's other jumps back
/// by way of it. If some step jumps into the middle of a loop, returns that step and changes
/// nothing.
std::optional<std::uint32_t> nest_loops(Routine& routine);

}  // namespace shoal::vulkan
