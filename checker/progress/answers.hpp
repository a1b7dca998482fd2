// What the searches have shown so far, under each progress model.
#pragma once

#include <algorithm>
#include <span>

#include "checker/support/budget.hpp"
#include "model/results/termination.hpp"
#include "model/support/invariant.hpp"

namespace shoal::progress {

class Answers {
 public:
  explicit Answers(std::span<const Scheduler> wanted) {
    for (const Scheduler scheduler : wanted) all.push_back({scheduler});
  }

  /// Whether the model is wanted, and has no answer yet.
  [[nodiscard]] bool is_open(Scheduler scheduler) const {
    return std::any_of(all.begin(), all.end(), [&](const Termination& each) {
      return each.scheduler == scheduler && each.answer == Termination::Answer::Undecided;
    });
  }
  [[nodiscard]] bool is_complete() const {
    return std::none_of(all_schedulers.begin(), all_schedulers.end(),
                        [&](Scheduler each) { return is_open(each); });
  }

  /// Each of these also answers for the models that it follows for.
  void ends_under(Scheduler scheduler) {
    for (Termination& each : all) {
      if (!promises_all_of(each.scheduler, scheduler)) continue;
      SHOAL_ASSERT(each.answer != Termination::Answer::No);
      each.answer = Termination::Answer::Yes;
    }
  }
  void hangs_under(Scheduler scheduler, const Hang& hang) {
    for (Termination& each : all) {
      if (!promises_all_of(scheduler, each.scheduler)) continue;
      SHOAL_ASSERT(each.answer != Termination::Answer::Yes);
      if (each.answer == Termination::Answer::Undecided)
        each = {each.scheduler, Termination::Answer::No, "", hang};
    }
  }

  std::vector<Termination> all;
};

}  // namespace shoal::progress
