#include "checker/exec/clocks.hpp"

#include <algorithm>

#include "checker/support/budget.hpp"
#include "checker/support/hash_index.hpp"

namespace shoal::exec {

Clocks::Clocks(std::size_t keys) {
  while (fanout << top_ < keys) top_ += bits;
}

std::uint32_t Clocks::get(Clock clock, std::size_t key) const {
  for (unsigned shift = top_ + bits; shift != 0 && clock != 0;) {
    shift -= bits;
    clock = nodes_[clock].children[(key >> shift) % fanout];
  }
  return clock;
}

Clock Clocks::make(const Children& children, unsigned shift) {
  constexpr std::size_t max_nodes = std::size_t{1} << 25;  // About a gigabyte.
  if (nodes_.size() == max_nodes)
    throw OutOfReach("the dispatch passes too many syncs to keep track of");
  std::uint64_t hash = 1;
  for (const std::uint32_t child : children)
    hash = mix(hash, shift == 0 ? child : nodes_[child].hash);
  nodes_.push_back({children, hash});
  return static_cast<Clock>(nodes_.size() - 1);
}

Clock Clocks::raise(Clock clock, std::size_t key, std::uint32_t count, unsigned shift) {
  Children children = nodes_[clock].children;
  std::uint32_t& child = children[(key >> shift) % fanout];
  child = shift == 0 ? std::max(child, count) : raise(child, key, count, shift - bits);
  return children == nodes_[clock].children ? clock : make(children, shift);
}

Clock Clocks::join(Clock a, Clock b, unsigned shift) {
  if (a == b || b == 0) return a;
  if (a == 0) return b;
  Children children;
  for (std::size_t i = 0; i < fanout; ++i) {
    const std::uint32_t left = nodes_[a].children[i];
    const std::uint32_t right = nodes_[b].children[i];
    children[i] = shift == 0 ? std::max(left, right) : join(left, right, shift - bits);
  }
  if (children == nodes_[b].children) return b;
  return children == nodes_[a].children ? a : make(children, shift);
}

}  // namespace shoal::exec
