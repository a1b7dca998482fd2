// Looks through the menus for the cheapest change to a test that an oracle accepts.
#pragma once

#include <chrono>
#include <functional>
#include <optional>

#include "checker/repair/menu.hpp"

namespace shoal::repair {

enum class Answer : std::uint8_t {
  Holds,
  HoldsWithinBound,
  Fails,
  Sticks,  // No execution ends, or a barrier diverges.
  Unknown,
};

using Oracle = std::function<Answer(const Change&)>;

inline bool holds(Answer answer) { return answer <= Answer::HoldsWithinBound; }

struct Proposal {
  std::optional<Change> change;
  bool is_sure;  // That there is no cheaper change, or none.
};

Proposal cheapest_addition(const Target& target, const Oracle& oracle,
                           std::chrono::duration<double> timeout);

/// Every sync and flag that can be added to a dispatch, but for the barriers that make it stick.
Proposal fullest_addition(const Target& target, const Oracle& oracle,
                          std::chrono::duration<double> timeout);

/// The change that leaves the least of the test's own syncs and flags.
Proposal cheapest_relaxation(const Target& target, const Oracle& oracle,
                             std::chrono::duration<double> timeout);

}  // namespace shoal::repair
