// Holds a loop of many small steps to a time limit.
#pragma once

#include <cstddef>

#include "checker/support/budget.hpp"

namespace shoal {

/// Looks at the clock only once in so much work.
class Pace {
 public:
  Pace() = default;  // With no limit.
  explicit Pace(const Budget& budget) : budget_(&budget) {}

  /// Throws Undecided if the time is up.
  void add(std::size_t work = 1) {
    if ((work_ += work) < work_between_looks) return;
    work_ = 0;
    if (budget_ != nullptr) budget_->check();
  }

 private:
  static constexpr std::size_t work_between_looks = 8192;

  const Budget* budget_ = nullptr;
  std::size_t work_ = 0;
};

}  // namespace shoal
