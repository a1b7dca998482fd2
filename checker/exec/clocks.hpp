// Vector clocks that share structure. A clock is a number that names a node of a trie, so copying
// one is free, and joining two costs only as much as they differ.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace shoal::exec {

/// 0 is the clock in which every entry is 0.
using Clock = std::uint32_t;

class Clocks {
 public:
  explicit Clocks(std::size_t keys);

  [[nodiscard]] std::uint32_t get(Clock clock, std::size_t key) const;
  /// The clock with one entry raised to at least `count`.
  Clock raise(Clock clock, std::size_t key, std::uint32_t count) {
    return raise(clock, key, count, top_);
  }
  Clock join(Clock a, Clock b) { return join(a, b, top_); }

  /// Calls `visit(key, count)` for each entry that is not 0.
  template <class Visit>
  void for_each(Clock clock, Visit visit) const {
    for_each(clock, visit, top_, 0);
  }

  /// It depends only on the entries, so it can be compared between runs.
  [[nodiscard]] std::uint64_t hash(Clock clock) const { return nodes_[clock].hash; }

 private:
  static constexpr unsigned bits = 3;
  static constexpr std::size_t fanout = 1 << bits;

  /// At shift 0 the children are counts, and above it they are nodes.
  using Children = std::array<std::uint32_t, fanout>;

  struct Node {
    Children children{};
    std::uint64_t hash = 0;
  };

  Clock raise(Clock clock, std::size_t key, std::uint32_t count, unsigned shift);
  Clock join(Clock a, Clock b, unsigned shift);
  template <class Visit>
  void for_each(Clock clock, Visit& visit, unsigned shift, std::size_t first) const {
    for (std::size_t i = 0; i < fanout; ++i) {
      const std::uint32_t child = nodes_[clock].children[i];
      if (child != 0 && shift == 0) visit(first + i, child);
      if (child != 0 && shift != 0) for_each(child, visit, shift - bits, first + (i << shift));
    }
  }
  Clock make(const Children& children, unsigned shift);

  unsigned top_ = 0;
  std::vector<Node> nodes_{1};
};

}  // namespace shoal::exec
