// Runs a model on what may be and what must be in the base relations. Most pairs of most
// relations are decided here, and never reach the circuit.
//
// This is the relation analysis of Gavrilenko et al., "BMC for Weak Memory Models" (CAV 2019).
#pragma once

#include <span>
#include <vector>

#include "checker/axiomatic/encode/edges.hpp"
#include "checker/support/budget.hpp"
#include "model/cat/model.hpp"

namespace shoal::symbolic {

/// One for each node of the model. Those that no root needs are left empty.
std::vector<Bounds> bound_relations(const cat::Model& model, std::span<const cat::NodeId> roots,
                                    const Events& events, const BaseEdges& base,
                                    const Budget& budget);

}  // namespace shoal::symbolic
