// Rules on any number of invocations that each do at most one atomic, and otherwise keep to words
// of their own. It deduces what each atomic found, replays the invocations with that, and looks for
// an order of the atomics. What it allows is an interleaving; what it forbids breaks atomicity or
// the code's own arithmetic.
#pragma once

#include "checker/judge/evidence.hpp"
#include "model/cat/model.hpp"
#include "model/results/judgement.hpp"
#include "model/sm5/test.hpp"

namespace shoal::judging {

/// `system` is the test's. Throws OutOfReach, saying why.
Ruling replay(const Test& test, const System& system, const cat::Model& model, Evidence evidence);

/// Throws OutOfReach unless a run of the test, in any order, is an execution that the model allows.
void require_replayable(const Test& test, const System& system, const cat::Model& model);

}  // namespace shoal::judging
