// The one data-flow framework: a fact for each slot, to a fixed point, by passes over the steps in
// order (Kildall, POPL 1973; Kam and Ullman, JACM 1976). A Fact is a bool or a set of bits, and
// where paths meet their facts are joined by `or`. Facts are kept only at the targets of jumps.
#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "model/analysis/flow.hpp"
#include "model/support/invariant.hpp"

namespace shoal::dataflow {

/// By slot.
template <class Fact>
using Facts = std::vector<Fact>;

/// Gives whether `into` grew.
template <class Fact>
bool join(Facts<Fact>& into, const Facts<Fact>& from) {
  SHOAL_ASSERT(into.size() == from.size());
  bool grew = false;
  for (std::size_t slot = 0; slot < into.size(); ++slot) {
    const auto both = static_cast<Fact>(static_cast<std::uint64_t>(into[slot]) |
                                        static_cast<std::uint64_t>(from[slot]));
    grew |= both != into[slot];
    into[slot] = both;
  }
  return grew;
}

/// `transfer(at, facts)` turns the facts before a step into those after it, and must be monotone.
/// It gives whether something else that it keeps has grown, which calls for another pass.
template <class Fact, class Transfer>
void solve_forward(const Routine& routine, const Facts<Fact>& at_start, Transfer transfer) {
  std::map<std::uint32_t, Facts<Fact>> at_targets;
  for (bool grew = true; grew;) {
    grew = false;
    Facts<Fact> facts = at_start;
    for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
      if (const auto target = at_targets.find(at); target != at_targets.end())
        join(facts, target->second);
      grew |= transfer(at, facts);
      const step::Jump* jump = jump_at(routine, at);
      if (jump == nullptr) continue;
      grew |= join(at_targets.try_emplace(jump->target, facts.size()).first->second, facts);
      if (!falls_through(jump)) std::fill(facts.begin(), facts.end(), Fact{});
    }
  }
}

/// `transfer(at, facts)` turns the facts after a step into those before it. Gives the facts before
/// each of `points`, and before each target of a jump.
template <class Fact, class Transfer>
std::map<std::uint32_t, Facts<Fact>> solve_backward(const Routine& routine,
                                                    const Facts<Fact>& at_end,
                                                    const std::vector<std::uint32_t>& points,
                                                    Transfer transfer) {
  std::map<std::uint32_t, Facts<Fact>> kept;
  for (const std::uint32_t point : points) kept.try_emplace(point, at_end.size());
  for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
    if (const step::Jump* jump = jump_at(routine, at))
      kept.try_emplace(jump->target, at_end.size());
  }
  for (bool grew = true; grew;) {
    grew = false;
    Facts<Fact> facts = at_end;
    for (auto at = static_cast<std::uint32_t>(routine.steps.size());;) {
      if (const auto point = kept.find(at); point != kept.end() && point->second != facts) {
        point->second = facts;
        grew = true;
      }
      if (at-- == 0) break;
      if (const step::Jump* jump = jump_at(routine, at); !falls_through(jump)) {
        facts = kept.at(jump->target);
      } else if (jump != nullptr) {
        join(facts, kept.at(jump->target));
      }
      transfer(at, facts);
    }
  }
  return kept;
}

}  // namespace shoal::dataflow
