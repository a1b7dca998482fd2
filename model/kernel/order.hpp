// Puts the blocks of a graph in a line in which each loop is one stretch, and every other edge goes
// forward. Dominators are found as by Cooper, Harvey and Kennedy (2001).
#pragma once

#include <stdexcept>
#include <vector>

#include "model/kernel/graph.hpp"

namespace shoal::kernel {

struct Stop {
  enum class Kind : std::uint8_t { LoopStart, Block, LoopEnd };

  Kind kind;
  std::uint32_t block;  // For a loop, its head.
};

struct Order {
  std::vector<Stop> stops;  // Blocks that cannot be reached are left out.

  [[nodiscard]] bool dominates(std::uint32_t a, std::uint32_t b) const {
    return entered[a] <= entered[b] && left[b] <= left[a];
  }

  /// By block: when a walk of the dominator tree comes to it, and leaves it.
  std::vector<std::uint32_t> entered;
  std::vector<std::uint32_t> left;
};

struct Disorder : std::runtime_error {
  Disorder(Origin where, const std::string& message) : runtime_error(message), origin(where) {}

  Origin origin;
};

/// Throws Disorder if a loop has two entries, or if loops nest too deeply.
Order order_blocks(const Graph& graph);

}  // namespace shoal::kernel
