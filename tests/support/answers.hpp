// What it takes to set an engine beside the reference enumerator.
#pragma once

#include <cstdlib>

#include "model/results/outcome.hpp"
#include "tests/reference/enumerate.hpp"

namespace shoal::testing {

#ifdef NDEBUG
inline constexpr bool optimised = true;
#else
inline constexpr bool optimised = false;
#endif

/// A number from the environment, for a longer run.
inline std::uint32_t setting(const char* name, std::uint32_t otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : static_cast<std::uint32_t>(std::stoul(text));
}

/// A few tenths of a second of the reference enumerator.
inline constexpr std::size_t candidate_limit = optimised ? 30'000 : 1'000;

/// An outcome that is not a full answer gets a flag that says so, and so equals none that is.
inline reference::Answer answer_of(const Outcome& outcome) {
  reference::Answer answer{.states = {}, .flags = {outcome.flags.begin(), outcome.flags.end()}};
  if (outcome.undecided) answer.flags.insert("(undecided: " + *outcome.undecided + ")");
  if (outcome.loop_bound) answer.flags.insert("(loop bound)");
  const States states = outcome.states.value_or(States());
  for (std::size_t i = 0; i < states.size(); ++i) {
    answer.states.emplace(states[i].begin(), states[i].end());
  }
  return answer;
}

}  // namespace shoal::testing
