// Rules on the dump of a dispatch of any shape and size. It narrows what each read can have found
// in an execution that gives the dump. If nothing is left, the dump is forbidden. Otherwise what is
// left guides a run, and the dump is allowed if that run gives it.
#pragma once

#include "checker/judge/evidence.hpp"
#include "model/cat/model.hpp"
#include "model/results/judgement.hpp"

namespace shoal::judging {

/// `system` is the test's, and the evidence has no registers. Throws OutOfReach, saying why.
Ruling deduce(const Test& test, const System& system, const cat::Model& model, Evidence evidence);

}  // namespace shoal::judging
