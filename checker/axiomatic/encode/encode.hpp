// From a test and a model to a Problem.
//
// The candidate executions are those of Alglave, Maranget and Tautschnig, "Herding Cats" (TOPLAS
// 2014).
#pragma once

#include "checker/axiomatic/encode/edges.hpp"
#include "checker/axiomatic/encode/unfold.hpp"
#include "model/cat/model.hpp"

namespace shoal::symbolic {

/// The Problem refers to the system's memories. With `limits.with_faults` off, faults are left out
/// only if they would add many events, and the model rules out a fault that causes itself.
Problem encode(const System& system, const cat::Model& model, Unfolding limits,
               const Budget& budget);

/// A Problem, and what its literals stand for.
struct Encoding {
  Problem problem;
  Events events;
  BaseEdges base;
};

Encoding encode_with_events(const System& system, const cat::Model& model, Unfolding limits,
                            const Budget& budget);

}  // namespace shoal::symbolic
