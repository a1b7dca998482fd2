// Looks for one way to make all the choices that are still open.
//
// Most partial executions complete at the first try. For those that cannot, the choices that
// failed most lately are made first, so that the contradiction is met before, and not once for each
// way of making, the choices that have nothing to do with it.
#pragma once

#include <functional>
#include <vector>

#include "checker/axiomatic/enumerate/assignment.hpp"

namespace shoal::enumerate {

class Completion {
 public:
  /// `step` is called for each choice, and says whether to go on.
  Completion(const Network& network, Assignment& assignment, std::function<bool()> step)
      : network_(network), assignment_(assignment), step_(std::move(step)) {}

  /// If it succeeds, the assignment is left complete. Either way the caller must undo it.
  bool complete();

 private:
  struct Decision {
    Lit lit;
    bool has_other_way;
    std::size_t next_input;
    Assignment::Mark mark;
  };

  /// An open input, or `always` if there is none.
  Lit choose(std::size_t& next_input) const;
  void note_failure(Lit lit);
  bool fix_recursion();

  const Network& network_;
  Assignment& assignment_;
  std::function<bool()> step_;
  std::vector<Decision> decisions_;
  std::vector<Lit> troublesome_;  // The latest first.
};

}  // namespace shoal::enumerate
