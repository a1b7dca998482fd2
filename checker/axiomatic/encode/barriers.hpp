// The k-th barrier that each invocation of a group reaches is one barrier (22.17.7).
#pragma once

#include "checker/axiomatic/encode/edges.hpp"

namespace shoal::symbolic {

/// A barrier that an invocation never reaches still waits for that invocation to end, or else what
/// follows the barrier could be the cause of missing it. So such an end is a sync of group scope,
/// with a `same-barrier` edge to the barrier and none back.
void add_farewells(const System& system, Circuit& circuit, Events& events);

/// Whether it misses the barrier may depend on anything that the invocation has read, so all that
/// follows the barrier has a `ctrl` edge from those reads. That holds for other groups' eyes too.
void depend_on_farewells(const System& system, const Events& events, Circuit& circuit,
                         BaseEdges& base);

void match_barriers(const System& system, const Events& events, Circuit& circuit,
                    Edges& same_barrier);

/// Where some barrier is reached by only part of its group, given that every invocation ends.
Lit barriers_diverge(const System& system, const Events& events, const Edges& same_barrier,
                     Circuit& circuit);

/// Where an invocation passes a numbered barrier that too few of its scope come to.
Lit barrier_is_missed(const System& system, const Events& events, Circuit& circuit);

/// Where each invocation has passed just those barriers that opened. The others are its stops of
/// the kind Barrier. Direct3D's barriers do not wait for an invocation that has ended.
Lit barriers_hold(const System& system, const Events& events, Circuit& circuit);

/// Where a loop is cut in an invocation that has not overtaken a stopped member of its group.
Lit loop_is_cut(const System& system, const Events& events, Circuit& circuit);

}  // namespace shoal::symbolic
