// All that any invocation may do, found by running one whose IDs are variables. Both sides of each
// branch are taken, and merged where they meet. What other invocations wrote is unknown, so a trace
// allows more than the shader can do. This is symbolic execution with state merging, as in bounded
// model checking (Clarke, Kroening and Lerda, TACAS 2004).
#pragma once

#include <set>
#include <vector>

#include "checker/lint/fault.hpp"
#include "checker/support/budget.hpp"
#include "checker/term/terms.hpp"

namespace shoal::lint {

using term::Interval;
using term::Term;
using term::TermId;
using term::Terms;

/// An invocation, as terms.
struct Who {
  TermId group;
  TermId member;
};

/// How many rounds of a loop are followed in which it is not known whether it goes on.
inline constexpr std::uint32_t open_rounds = 6;

struct Touch {
  std::uint32_t instruction;
  MemoryId memory;
  Access kind;
  TermId when;
  Place<TermId> place;
  TermId barriers;              // How many have fenced this memory before.
  std::array<TermId, 4> value;  // Of a store. All but a typed one have 0 after the first.
  std::uint32_t cuts;           // How many loops with a barrier the trace has cut short before it.
  TermId found = Terms::no;     // What a load or an atomic reads.
  TermId writes_if = Terms::yes;  // Of an atomic.
};

/// A barrier, or an access out of bounds.
struct Hazard {
  Rule rule;
  std::uint32_t instruction;
  TermId when;
};

struct Trace {
  Terms terms;
  Who who{};
  std::vector<Touch> touches;  // In program order.
  std::vector<Hazard> hazards;
  /// Holds if no loop goes past its bound and each UAV load sees the first contents. Only then is
  /// a run likely to follow the trace.
  TermId faithful = Terms::yes;
  std::set<std::uint32_t> cut_loops;  // Instructions. Each has an access, a sync or a return in it.
  std::set<MemoryId> cut_memories;    // Those that such a loop writes.
  TermId counted = Terms::yes;        // Holds if no loop with a barrier goes past its bound.
  bool complete = true;               // Otherwise it grew too long, and stops short of the end.
};

/// An invocation of the dispatch, with new variables for its IDs.
Who any_invocation(const Subject& subject, Terms& terms);

Trace trace_of(const Subject& subject, const Budget& budget);

class Uses;

/// Goes through a trace again, with the same terms, and tells `uses` where its value gets to.
void retrace(const Subject& subject, Trace& trace, Uses& uses, const Budget& budget);

}  // namespace shoal::lint
