#include "litmus/dxil/loops.hpp"

#include <algorithm>
#include <limits>

#include "litmus/dxil/bitcode/limits.hpp"

namespace shoal::dxil {
namespace {

constexpr BlockId no_block = std::numeric_limits<BlockId>::max();

const std::vector<BlockId>& successors(const Function& function, BlockId block) {
  return function.blocks[block].code.back().indices;
}

std::vector<BlockId> reverse_postorder(const Function& function) {
  std::vector<BlockId> order;
  std::vector<bool> seen(function.blocks.size());
  std::vector<std::pair<BlockId, std::size_t>> stack = {{0, successors(function, 0).size()}};
  seen[0] = true;
  while (!stack.empty()) {
    const BlockId block = stack.back().first;
    if (stack.back().second == 0) {
      order.push_back(block);
      stack.pop_back();
    } else if (const BlockId next = successors(function, block)[--stack.back().second];
               !seen[next]) {
      seen[next] = true;
      stack.emplace_back(next, successors(function, next).size());
    }
  }
  std::reverse(order.begin(), order.end());
  return order;
}

class LoopForest {
 public:
  explicit LoopForest(const Function& function)
      : order_(reverse_postorder(function)),
        rank_(function.blocks.size()),
        before_(function.blocks.size()),
        head_(function.blocks.size(), no_block),
        height_(function.blocks.size()),
        members_(function.blocks.size()) {
    for (std::size_t i = 0; i < order_.size(); ++i) {
      rank_[order_[i]] = i;
      for (const BlockId next : successors(function, order_[i])) before_[next].push_back(order_[i]);
    }
  }

  std::optional<std::vector<Visit>> visits() {
    if (!before_[0].empty()) return std::nullopt;
    for (auto block = order_.rbegin(); block != order_.rend(); ++block) {
      if (!collect(*block)) return std::nullopt;
    }
    for (const BlockId block : order_) {
      if (head_[block] != no_block) members_[head_[block]].push_back(block);
    }
    std::vector<Visit> visits;
    for (const BlockId block : order_) {
      if (head_[block] == no_block) add(block, visits);
    }
    return visits;
  }

 private:
  /// Walks back from the edges that return to `head`. The loops inside have been collected.
  bool collect(BlockId head) {
    std::vector<BlockId> work;
    for (const BlockId from : before_[head]) {
      if (rank_[from] >= rank_[head]) work.push_back(from);
    }
    if (!work.empty()) height_[head] = 1;
    while (!work.empty()) {
      BlockId block = work.back();
      work.pop_back();
      while (head_[block] != no_block) block = head_[block];
      if (block == head) continue;
      if (rank_[block] < rank_[head]) return false;
      head_[block] = head;
      height_[head] = std::max(height_[head], height_[block] + 1);
      work.insert(work.end(), before_[block].begin(), before_[block].end());
    }
    return height_[head] <= max_nesting;
  }

  void add(BlockId block, std::vector<Visit>& visits) const {
    visits.push_back({block, height_[block] != 0});
    for (const BlockId member : members_[block]) add(member, visits);
    if (height_[block] != 0) ++visits.back().loops_ended;
  }

  std::vector<BlockId> order_;
  std::vector<std::size_t> rank_;
  std::vector<std::vector<BlockId>> before_;
  std::vector<BlockId> head_;        // Of the nearest loop around it, not counting its own.
  std::vector<std::size_t> height_;  // How deeply the loops nest that it is the head of.
  std::vector<std::vector<BlockId>> members_;
};

}  // namespace

std::optional<std::vector<Visit>> visiting_order(const Function& function) {
  return LoopForest(function).visits();
}

}  // namespace shoal::dxil
