// When interleavings are all that a weak model can do: robustness, after Shasha and Snir (1988).
//
// An execution that is no interleaving has a cycle of program order and of conflicting accesses.
// Coherence rules out a cycle that stays on one word, and `fence-order` one whose every move to
// another word is across a sync_uglobal. So if, but for those, the conflicting words can be put in
// one order that every invocation follows, through barriers too, there is no such execution.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "checker/explore/cell.hpp"
#include "checker/explore/plan.hpp"

namespace shoal::explore {

class Precedence {
 public:
  /// The same in every run. 0 stands for the start of an invocation.
  using Node = std::uint64_t;

  /// An invocation's latest conflicting access or barrier, or the one at which it has stopped.
  struct Trail {
    Node node = 0;
    std::optional<Space> load{};  // If that was a load, with no sync since.
    bool is_coherent = false;     // It was to a globally coherent UAV,
    bool is_fenced = false;       // and a sync_uglobal has followed.

    void pass(Tags fence) {
      if (load && orders(fence, *load)) load.reset();
      is_fenced |= is_coherent && fence.has(Tag::UGlobal);
    }
    [[nodiscard]] std::uint64_t hash() const {
      return digest({node, load ? 1U : 0U, is_fenced ? 1U : 0U});
    }
  };

  void access(Trail& trail, const Address& address, const Memory& memory, const Site& site);
  /// Gives the node that now comes last for the members.
  Node barrier(const std::set<Node>& before, std::uint32_t group, std::uint32_t epoch, Tags tags);

  /// A step whose access could be seen out of order, if there is any.
  [[nodiscard]] std::optional<std::uint32_t> reordering(bool orders_fences) const;

 private:
  struct Vertex {
    std::uint32_t step;                    // Of some access to the word; none for a barrier.
    std::array<bool, 2> in_space;          // A word's own, or those that a barrier orders.
    std::map<std::uint32_t, bool> next{};  // With whether it is always across a sync_uglobal.
  };

  std::uint32_t vertex(Node node, const Vertex& fresh);
  [[nodiscard]] bool is_harmless(std::vector<std::uint32_t> component, bool orders_fences) const;

  std::unordered_map<Node, std::uint32_t> numbers_;
  std::vector<Vertex> vertices_;
  std::optional<std::uint32_t>
      repeated_load_;  // Coherence does not order two loads with no sync between.
};

}  // namespace shoal::explore
