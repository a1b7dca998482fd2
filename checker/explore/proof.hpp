// Tries every order of the conflicting accesses that could differ, by running the dispatch again
// for each. With no conflicts that is one run. Orders are left out in four ways:
//
// - An invocation that would only spin is not run.
// - Of invocations that could swap places, only one goes next.
// - A group that conflicts only for its own shared memory goes on by itself.
// - A run stops at a state that an earlier run has been in.
#pragma once

#include "checker/explore/findings.hpp"

namespace shoal::explore {

/// Gives false as soon as a run shows conflicts that was not known, since the runs before it then
/// prove nothing. Throws OutOfReach if interleavings do not stand for all executions.
/// Without `may_choose`, it also gives false where it would need a second run.
bool try_every_order(Session& session, Findings& findings, bool may_choose);

}  // namespace shoal::explore
