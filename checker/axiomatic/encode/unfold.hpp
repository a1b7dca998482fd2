// Follows every path through an invocation at once. The sides of a branch are merged where they
// rejoin, and a loop is unrolled round by round.
//
// A round that changes no memory and no live register is idle. An execution that leaves it out ends
// in the same state, so the invocation stops there and that execution does not count. Where the
// model could tell the two apart, a loop first keeps a few idle rounds: see idle_rounds.hpp.
#pragma once

#include <map>
#include <optional>

#include "checker/axiomatic/encode/events.hpp"
#include "checker/support/budget.hpp"
#include "model/analysis/flow.hpp"

namespace shoal::symbolic {

/// For each loop, how many idle rounds it goes through before the next one stops it.
using KeptRounds = std::map<LoopId, std::uint32_t>;

struct Unfolding {
  /// How often a loop may go round, not counting rounds that constants call for.
  std::uint32_t bound = 0;
  /// A lower bound to try first. Loops that count their rounds, and so may end anyway, ignore it.
  std::uint32_t trial = 0;
  /// How often a loop may go round, counting every round.
  std::optional<std::uint32_t> all_rounds{};
  /// Whether havocs and undefined addresses are spelled out, or only set Problem::fault.
  bool with_faults = true;
  /// Whether a store that races with an atomic poisons reads, or only sets Problem::race.
  bool with_races = true;
  KeptRounds kept{};
  /// Whether an invocation may stop for good before a barrier, and before any other event.
  bool stops_at_barriers = false;
  bool stops_anywhere = false;
};

/// Returns the final term of each slot; only those that the question names are right.
std::vector<TermId> unfold(const System& system, std::uint32_t invocation, const Flow& flow,
                           const Unfolding& limits, const Budget& budget, Problem& problem,
                           Events& events);

}  // namespace shoal::symbolic
