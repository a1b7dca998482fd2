// Two accesses to a word *conflict* if neither happens before the other and their order could
// matter. Only the steps that conflict need to be tried in more than one order.
#pragma once

#include "checker/explore/plan.hpp"

namespace shoal::explore {

/// The steps that have been seen to conflict, in any run so far.
struct Conflicts {
  std::vector<bool> steps;
  std::size_t count = 0;
  bool has_commuted = false;  // Some accesses were let off because their order cannot be seen.
  bool store_meets_atomic = false;  // On shared memory, which the model may call a race.

  void mark(std::uint32_t step) {
    count += steps[step] ? 0U : 1U;
    steps[step] = true;
  }

  /// Marks the steps with which an access conflicts, and its own if there is any. It marks nothing
  /// for a stranger's access, but gives that.
  std::optional<exec::Record> find(const Plan& plan, exec::Shadow& shadow, WordId word,
                                   const exec::Record& access);
};

}  // namespace shoal::explore
