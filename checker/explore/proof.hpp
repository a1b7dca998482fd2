// The ways in which runs can stand for every execution. Each gives whether they do, and
// throws OutOfReach, saying why, where no more runs of its kind can.
#pragma once

#include "checker/explore/findings.hpp"

namespace shoal::explore {

/// One run, in which nothing conflicts. It leaves in the session the conflicts that it finds.
bool prove_by_one_run(Session& session, Findings& findings);

/// One run, in which what conflicting atomics return are names: see reduce/tickets.hpp.
bool prove_by_tickets(Session& session, Findings& findings);

/// The same, with each retry loop and critical section as one step: see reduce/transactions.hpp.
bool prove_by_transactions(Session& session, Findings& findings);

/// A depth-first search of the orders of the conflicting accesses, as far as the reductions leave
/// any choice. It starts again whenever it learns that what it assumed was wrong.
void prove_by_search(Session& session, Findings& findings);

}  // namespace shoal::explore
