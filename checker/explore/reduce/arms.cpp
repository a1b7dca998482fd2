#include "checker/explore/reduce/arms.hpp"

#include <algorithm>

namespace shoal::explore {

void Arms::split(Names& names, const exec::Thread<Cell>& thread, Cell taken, std::uint32_t target) {
  SHOAL_ASSERT(target > thread.at);
  const auto within = [&](Cell mask) {
    return are_apart() ? names.compute(Primitive::And, guard_, mask) : mask;
  };
  if (!are_apart()) cause_ = taken;
  Arm other{{thread.slots, target}, within(taken)};
  guard_ = within(names.compute(Primitive::Xor, taken, Value(all_ones)));
  waiting_.push_back(std::move(other));
}

void Arms::converge(Names& names, exec::Thread<Cell>& thread) {
  while (are_apart()) {
    const auto next =
        std::min_element(waiting_.begin(), waiting_.end(),
                         [](const Arm& a, const Arm& b) { return a.thread.at < b.thread.at; });
    if (next->thread.at > thread.at) return;
    if (next->thread.at < thread.at) {
      std::swap(next->thread, thread);
      std::swap(next->guard, guard_);
      continue;
    }
    for (std::size_t slot = 0; slot < thread.slots.size(); ++slot) {
      Cell& ours = thread.slots[slot];
      if (const Cell theirs = next->thread.slots[slot]; theirs != ours)
        ours = names.compute(Primitive::Select, guard_, ours, theirs);
    }
    guard_ = names.compute(Primitive::Or, guard_, next->guard);
    waiting_.erase(next);
  }
}

void Arms::number(Names& names, std::uint32_t pool, std::uint32_t draw) {
  const auto rename = [&](Cell& cell) { cell = names.with_draw(cell, {pool, none}, draw); };
  if (are_apart()) rename(guard_);
  for (Arm& arm : waiting_) {
    rename(arm.guard);
    std::for_each(arm.thread.slots.begin(), arm.thread.slots.end(), rename);
  }
}

}  // namespace shoal::explore
