// Which of a block's accesses and syncs must wait for which.
#pragma once

#include <span>

#include "checker/run/sim/program.hpp"

namespace shoal::sim {

/// Adds to the order that operands give. It also tells each Update the word of its Read.
/// `is_alone` says that each invocation that runs the block is the only one in its group.
void order_accesses(std::span<Op> ops, std::span<const Memory> memories, bool split_atomics,
                    bool is_alone);

}  // namespace shoal::sim
