#include "model/kernel/order.hpp"

#include <algorithm>
#include <utility>

namespace shoal::kernel {
namespace {

using Edges = std::vector<std::vector<std::uint32_t>>;

constexpr std::uint32_t no_block = all_ones;

/// A depth-first walk from block 0, which takes the last edge of each block first.
template <class Enter, class Leave>
void walk_depth_first(const Edges& edges, const Enter& enter, const Leave& leave) {
  std::vector<bool> seen(edges.size());
  seen[0] = true;
  enter(0);
  std::vector<std::pair<std::uint32_t, std::size_t>> path = {{0, edges[0].size()}};
  while (!path.empty()) {
    auto& [block, remaining] = path.back();
    if (remaining == 0) {
      leave(block);
      path.pop_back();
    } else if (const std::uint32_t next = edges[block][--remaining]; !seen[next]) {
      seen[next] = true;
      enter(next);
      path.emplace_back(next, edges[next].size());
    }
  }
}

bool has_wave_operation(const BasicBlock& block) {
  return std::any_of(block.operations.begin(), block.operations.end(), [](const Operation& each) {
    return each.row != nullptr && each.row->form == spec::Form::Wave;
  });
}

class Orderer {
 public:
  explicit Orderer(const Graph& graph)
      : blocks_(graph.blocks),
        rank_(blocks_.size(), no_block),
        predecessors_(blocks_.size()),
        loop_of_(blocks_.size(), no_block),
        outer_(blocks_.size(), no_block),
        members_(blocks_.size()) {}

  Order run() {
    rank_blocks();
    find_dominators();
    find_loops();
    std::vector<std::uint32_t> outermost;
    for (const std::uint32_t block : ranked_) {
      const std::uint32_t loop = is_head(block) ? outer_[block] : loop_of_[block];
      (loop == no_block ? outermost : members_[loop]).push_back(block);
    }
    lay_out(outermost, 0);
    return std::move(order_);
  }

 private:
  [[nodiscard]] bool is_head(std::uint32_t block) const { return loop_of_[block] == block; }

  /// In reverse postorder.
  void rank_blocks() {
    Edges successors;
    for (const BasicBlock& block : blocks_) successors.push_back(block.successors);
    walk_depth_first(
        successors, [](std::uint32_t) {}, [&](std::uint32_t block) { ranked_.push_back(block); });
    std::reverse(ranked_.begin(), ranked_.end());
    for (std::uint32_t i = 0; i < ranked_.size(); ++i) {
      rank_[ranked_[i]] = i;
      for (const std::uint32_t next : successors[ranked_[i]])
        predecessors_[next].push_back(ranked_[i]);
    }
  }

  /// One pass over the forward edges is enough for a reducible graph, and `find_loops` refuses any
  /// other.
  void find_dominators() {
    std::vector<std::uint32_t> parent(blocks_.size(), no_block);
    Edges children(blocks_.size());
    for (const std::uint32_t block : ranked_) {
      std::uint32_t common = no_block;
      const auto& from = predecessors_[block];
      for (auto each = from.rbegin(); each != from.rend(); ++each) {
        std::uint32_t other = *each;
        if (rank_[other] >= rank_[block]) continue;
        if (common == no_block) common = other;
        while (common != other) {
          std::uint32_t& later = rank_[common] > rank_[other] ? common : other;
          later = parent[later];
        }
      }
      parent[block] = common;
      if (common != no_block) children[common].push_back(block);
    }
    order_.entered.assign(blocks_.size(), no_block);
    order_.left.assign(blocks_.size(), no_block);
    std::uint32_t time = 0;
    walk_depth_first(
        children, [&](std::uint32_t block) { order_.entered[block] = time++; },
        [&](std::uint32_t block) { order_.left[block] = time++; });
  }

  /// Inner loops first, each from the blocks that go back to its head.
  void find_loops() {
    Edges latches(blocks_.size());
    for (const std::uint32_t block : ranked_) {
      for (const std::uint32_t next : blocks_[block].successors) {
        if (rank_[next] > rank_[block]) continue;
        if (!order_.dominates(next, block))
          throw Disorder(blocks_[block].end, "this jumps into the middle of a loop");
        latches[next].push_back(block);
      }
    }
    for (const std::uint32_t block : ranked_) {
      if (!has_wave_operation(blocks_[block])) continue;
      for (const std::uint32_t head : blocks_[block].source_loops) {
        if (!latches[head].empty() && order_.dominates(head, block)) latches[head].push_back(block);
      }
    }
    for (auto head = ranked_.rbegin(); head != ranked_.rend(); ++head) {
      if (!latches[*head].empty()) gather(*head, std::move(latches[*head]));
    }
  }

  void gather(std::uint32_t head, std::vector<std::uint32_t> pending) {
    loop_of_[head] = head;
    while (!pending.empty()) {
      std::uint32_t block = pending.back();
      pending.pop_back();
      if (loop_of_[block] == no_block) {
        loop_of_[block] = head;
      } else {
        block = loop_of_[block];
        for (std::size_t depth = 0; outer_[block] != no_block; block = outer_[block])
          require_shallow(++depth, block);
        if (block == head) continue;
        outer_[block] = head;
      }
      pending.insert(pending.end(), predecessors_[block].begin(), predecessors_[block].end());
    }
  }

  void require_shallow(std::size_t depth, std::uint32_t head) const {
    if (depth > max_loop_depth) throw Disorder(blocks_[head].end, "these loops nest too deeply");
  }

  void lay_out(const std::vector<std::uint32_t>& blocks, std::size_t depth) {
    for (const std::uint32_t block : blocks) {
      if (is_head(block)) order_.stops.push_back({Stop::Kind::LoopStart, block});
      order_.stops.push_back({Stop::Kind::Block, block});
      if (!is_head(block)) continue;
      require_shallow(depth + 1, block);
      lay_out(members_[block], depth + 1);
      order_.stops.push_back({Stop::Kind::LoopEnd, block});
    }
  }

  const std::vector<BasicBlock>& blocks_;
  std::vector<std::uint32_t> ranked_;
  std::vector<std::uint32_t> rank_;
  Edges predecessors_;
  std::vector<std::uint32_t> loop_of_;  // The head of the innermost loop that holds a block.
  std::vector<std::uint32_t> outer_;    // For a head, that of the loop around its own.
  Edges members_;
  Order order_;
};

}  // namespace

Order order_blocks(const Graph& graph) { return Orderer(graph).run(); }

}  // namespace shoal::kernel
