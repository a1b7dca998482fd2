// The words in which every form of output sums up an outcome.
#pragma once

#include <string_view>

#include "model/results/outcome.hpp"

namespace shoal {

/// What the test claims, as the Test line puts it.
constexpr std::string_view claim(Quantifier quantifier) {
  if (quantifier == Quantifier::Forall) return "Required";
  return quantifier == Quantifier::Exists ? "Allowed" : "Forbidden";
}

inline std::string_view verdict(const Outcome& outcome, Quantifier quantifier) {
  if (outcome.undecided) return "Undecided";
  return outcome.ok(quantifier) ? "Ok" : "No";
}

inline std::string_view observation(const Outcome& outcome) {
  if (outcome.is_partial && (outcome.meeting == 0 || outcome.failing == 0)) return "Unknown";
  if (outcome.meeting == 0) return "Never";
  return outcome.failing == 0 ? "Always" : "Sometimes";
}

}  // namespace shoal
