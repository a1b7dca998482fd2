// Checks a test with `enumerate` or `smt`, which search all its executions.
#pragma once

#include "checker/support/budget.hpp"
#include "model/cat/model.hpp"
#include "model/ir/system.hpp"
#include "model/results/outcome.hpp"

namespace shoal {

/// Whether any word was given as `any`.
bool has_inputs(const System& system);

/// Puts sorted states in an outcome, and counts those that meet the condition.
void list_states(States states, const Question& question, Outcome& outcome);

/// Throws Undecided.
Outcome check_exhaustively(const System& system, const cat::Model& model, CheckOptions options,
                           const Budget& budget);

}  // namespace shoal
