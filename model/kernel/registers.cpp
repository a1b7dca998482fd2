#include "model/kernel/registers.hpp"

#include <algorithm>
#include <functional>
#include <queue>

namespace shoal::kernel {
namespace {

struct Lifetime {
  std::uint32_t first = no_value;
  std::uint32_t last = 0;
};

class Lifetimes {
 public:
  Lifetimes(const Graph& graph, const Order& order)
      : of_(graph.values), loops_(graph.blocks.size()) {
    for (const Stop& stop : order.stops) {
      if (stop.kind == Stop::Kind::LoopStart) loops_[stop.block].first = now_;
      if (stop.kind == Stop::Kind::LoopEnd) loops_[stop.block].last = now_;
      now_ += length_of(stop, graph);
    }
    now_ = 0;
    for (const Stop& stop : order.stops) {
      if (stop.kind == Stop::Kind::LoopStart) open_.push_back(stop.block);
      if (stop.kind == Stop::Kind::LoopEnd) open_.pop_back();
      if (stop.kind == Stop::Kind::Block) pass(graph.blocks[stop.block]);
      ++now_;
    }
  }

  [[nodiscard]] const std::vector<Lifetime>& all() const { return of_; }

 private:
  static std::uint32_t length_of(const Stop& stop, const Graph& graph) {
    const bool is_block = stop.kind == Stop::Kind::Block;
    return 1 +
           (is_block ? static_cast<std::uint32_t>(graph.blocks[stop.block].operations.size()) : 0);
  }

  void pass(const BasicBlock& block) {
    for (const Operation& operation : block.operations) {
      for (const Input input : operation.inputs) use(input);
      for (const std::uint32_t result : operation.results) {
        if (result != no_value) cover(result, {now_, now_});
      }
      // A variable may carry a value from any round of any loop around it to the next.
      if (operation.kind == Operation::Kind::Get || operation.kind == Operation::Kind::Set)
        cover(operation.subject, open_.empty() ? Lifetime{now_, now_} : loops_[open_.front()]);
      ++now_;
    }
    if (block.successors.size() == 2) use(block.test);
  }

  /// A value from outside a loop lasts through all its rounds.
  void use(Input input) {
    if (!input.is_value) return;
    const auto loop = std::find_if(open_.begin(), open_.end(), [&](std::uint32_t head) {
      return loops_[head].first > of_[input.id].first;
    });
    cover(input.id, {now_, loop == open_.end() ? now_ : loops_[*loop].last});
  }

  void cover(std::uint32_t value, Lifetime span) {
    of_[value] = {std::min(of_[value].first, span.first), std::max(of_[value].last, span.last)};
  }

  std::vector<Lifetime> of_;
  std::vector<Lifetime> loops_;  // By head.
  std::vector<std::uint32_t> open_;
  std::uint32_t now_ = 0;
};

}  // namespace

std::vector<std::uint32_t> allocate_registers(const Graph& graph, const Order& order) {
  const std::vector<Lifetime> lifetimes = Lifetimes(graph, order).all();
  std::vector<std::uint32_t> values;
  for (std::uint32_t value = 0; value < graph.values; ++value) {
    if (lifetimes[value].first != no_value) values.push_back(value);
  }
  std::stable_sort(values.begin(), values.end(), [&](std::uint32_t a, std::uint32_t b) {
    return lifetimes[a].first < lifetimes[b].first;
  });
  using Lease = std::pair<std::uint32_t, std::uint32_t>;  // Its end, and the register.
  std::priority_queue<Lease, std::vector<Lease>, std::greater<>> leases;
  std::vector<std::uint32_t> free;
  std::vector<std::uint32_t> registers(graph.values);
  std::uint32_t count = 0;
  for (const std::uint32_t value : values) {
    for (; !leases.empty() && leases.top().first < lifetimes[value].first; leases.pop())
      free.push_back(leases.top().second);
    if (free.empty()) free.push_back(count++);
    registers[value] = free.back();
    free.pop_back();
    leases.emplace(lifetimes[value].last, registers[value]);
  }
  return registers;
}

}  // namespace shoal::kernel
