// When interleavings are all that a weak model can do.
//
// An execution that is no interleaving has a cycle of program order and of conflicting accesses.
// Coherence rules out a cycle that stays on one word. So if the conflicting words can be put in one
// order that every invocation follows, through barriers too, there is no such execution.
#pragma once

#include <cstdint>
#include <set>
#include <unordered_map>
#include <vector>

#include "checker/explore/plan.hpp"

namespace shoal::explore {

class Precedence {
 public:
  /// The same in every run. 0 stands for the start of an invocation.
  using Node = std::uint64_t;

  /// Each gives the node that now comes last for the invocations concerned.
  Node word(Node before, std::uint64_t address, Space space);
  Node barrier(const std::set<Node>& before, std::uint32_t group, std::uint32_t epoch, Tags tags);

  /// Coherence does not order two loads of one word that have no sync between them.
  void note_repeated_load() { repeated_load_ = true; }

  [[nodiscard]] bool only_interleavings() const;

 private:
  struct Vertex {
    bool is_word;
    std::array<bool, 2> in_space;  // A word's own, or those that a barrier orders.
    std::set<std::uint32_t> next{};
  };

  std::uint32_t vertex(Node node, const Vertex& fresh);
  [[nodiscard]] bool is_harmless(const std::vector<std::uint32_t>& component) const;

  std::unordered_map<Node, std::uint32_t> numbers_;
  std::vector<Vertex> vertices_;
  bool repeated_load_ = false;
};

}  // namespace shoal::explore
