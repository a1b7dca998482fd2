// The `whole` engine: a verdict on hundreds or thousands of invocations from a few runs.
#pragma once

#include "checker/support/budget.hpp"
#include "model/cat/model.hpp"
#include "model/ir/system.hpp"
#include "model/results/outcome.hpp"

namespace shoal::explore {

/// Gives a complete outcome, or a partial one that rests on a witness. Throws OutOfReach, saying
/// why, if no reduction applies and no run settles the verdict.
Outcome check(const System& system, const cat::Model& model, const CheckOptions& options,
              const Budget& budget);

/// The outcome of a test in which nothing conflicts, from one run.
std::optional<Outcome> check_if_conflict_free(const System& system, const cat::Model& model,
                                              const CheckOptions& options, const Budget& budget);

/// Whether it is proved, with modest work, that in every execution only atomics conflict, no flag
/// is raised, every barrier is met, and nothing undefined is tested, stored or used as an address.
bool is_proved_faultless(const System& system, const cat::Model& model, const Budget& budget);

}  // namespace shoal::explore
