// Holds a loop of many small steps to a time limit.
#pragma once

#include <cstddef>
#include <utility>

#include "checker/support/budget.hpp"

namespace shoal {

/// Looks at the clock only once in so much work.
class Pace {
 public:
  Pace() = default;  // With no limit.
  /// Each unit of work costs the budget this many deductions.
  explicit Pace(const Budget& budget, std::size_t cost = 0) : budget_(&budget), cost_(cost) {}

  /// Throws Undecided if the time is up.
  void add(std::size_t work = 1) {
    if ((work_ += work) < work_between_looks) return;
    const std::size_t done = std::exchange(work_, 0);
    if (budget_ == nullptr) return;
    budget_->check();
    if (cost_ != 0) budget_->spend(done * cost_);
  }

 private:
  static constexpr std::size_t work_between_looks = 8192;

  const Budget* budget_ = nullptr;
  std::size_t cost_ = 0;
  std::size_t work_ = 0;
};

}  // namespace shoal
