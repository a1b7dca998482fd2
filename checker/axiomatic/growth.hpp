// Most loops need few rounds and most tests have no fault, so a Problem starts small, and grows
// only while some allowed execution runs into its edge.
#pragma once

#include <algorithm>

#include "checker/axiomatic/encode/unfold.hpp"
#include "checker/axiomatic/solver.hpp"

namespace shoal {

inline symbolic::Unfolding least_unfolding(const CheckOptions& options) {
  return {.bound = options.unroll.value_or(default_unroll),
          .all_rounds = options.unroll,
          .with_faults = false,
          .with_races = false};
}

/// Gives whether some execution needs an effect that was left out, which `limits` then has. So no
/// fault and no race is ever the first cause of itself.
inline bool add_missing_effect(const symbolic::Problem& problem, Solver& solver,
                               symbolic::Unfolding& limits) {
  const auto needs = [&](symbolic::Lit lit) {
    return lit != symbolic::never && solver.exists({lit});
  };
  if (needs(problem.fault)) return limits.with_faults = true;
  if (needs(problem.race)) return limits.with_races = true;
  return false;
}

/// Gives false if the loops are at their bound already.
inline bool add_rounds(symbolic::Unfolding& limits) {
  if (limits.trial >= limits.bound) return false;
  limits.trial += std::min(1 + limits.trial / 3, limits.bound - limits.trial);
  return true;
}

}  // namespace shoal
