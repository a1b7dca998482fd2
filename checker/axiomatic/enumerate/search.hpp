// One thread's depth-first search. Users want states, not executions, so it has two parts:
//
// 1. `explore` tries every way to make the choices that control flow and the final state need.
// 2. For a state not seen before, a Completion looks for just one way to make all the others.
#pragma once

#include <mutex>
#include <vector>

#include "checker/axiomatic/enumerate/network.hpp"
#include "checker/axiomatic/enumerate/row_scan.hpp"
#include "checker/axiomatic/enumerate/team.hpp"
#include "checker/support/state_set.hpp"

namespace shoal::enumerate {

enum class Wanted : std::uint8_t {
  AllStates,
  AnyExecution,  // Its state is not worked out.
  FirstState,    // So the search stays on one thread.
};

struct Query {
  const Network& network;
  RowScan scan;
  Team& team;
  Wanted wanted;
  std::size_t limit;  // The query ends when it has more states than this.

  std::mutex mutex{};
  StateSet states;
};

/// Adds to the query's states those of the executions in which all of `given` hold.
void search(Query& query, const std::vector<Lit>& given);

}  // namespace shoal::enumerate
