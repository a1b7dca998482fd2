// Gives code with free jumps the loops that a Routine must have.
#pragma once

#include <cstdint>
#include <optional>

#include "model/ir/system.hpp"

namespace shoal::vulkan {

/// A jump counts once for each loop that it enters past the head.
inline constexpr std::uint32_t max_side_entries = 64;

/// Ends each loop with one jump back, which is always taken, and sends the loop's other jumps back
/// by way of it. A jump into the middle of a loop goes by way of the head, with a slot that says
/// where it is bound (Erosa and Hendren, ICCL 1994). Gives false if there are too many of those.
[[nodiscard]] bool nest_loops(Routine& routine);

}  // namespace shoal::vulkan
