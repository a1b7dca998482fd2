// A solver tells only final states. So all that is wanted of an execution is made part of its
// state.
#pragma once

#include <map>

#include "checker/axiomatic/encode/problem.hpp"

namespace shoal::symbolic {

/// Reads an execution in two passes over the same questions: the first adds each to the state, and
/// the second, once there is a solution, gets the answers.
class Gauges {
 public:
  explicit Gauges(Problem& problem) : problem_(problem) {}

  Value value(TermId term, Lit when) {
    const TermId guarded = problem_.terms.choice(when, term, Terms::zero);
    if (const std::optional<Value> known = problem_.terms.value_of(guarded)) return *known;
    const auto [entry, is_new] = places_.try_emplace(guarded, problem_.finals.size());
    if (is_new) problem_.finals.push_back(guarded);
    return answers ? answers->at(entry->second) : Value(1);
  }
  bool holds(Lit lit) { return value(problem_.terms.constant(1), lit) == Value(1); }

  std::optional<std::vector<Value>> answers;

 private:
  Problem& problem_;
  std::map<TermId, std::size_t> places_;
};

}  // namespace shoal::symbolic
