// Runs a shader on one input. Every finding comes from such a run, so every finding is real.
#pragma once

#include "checker/lint/fault.hpp"
#include "checker/lint/trial.hpp"
#include "checker/support/budget.hpp"

#include <set>

namespace shoal::lint {

struct Run {
  enum class End : std::uint8_t { Finished, Stuck, OutOfSteps, Excluded };  // By the assumption.

  Faults faults{};
  End end = End::Finished;
  std::uint64_t steps = 0;
  /// Instructions that used an undefined value for which no load is to blame.
  std::set<std::uint32_t> unexplained{};

  /// Whether the run has this fault, and does at least as much harm with it.
  [[nodiscard]] bool shows(const Fault& fault) const {
    const auto found = faults.find(fault.key());
    return found != faults.end() && (fault.harmless || !found->second.harmless);
  }
};

struct RunOptions {
  const Fault* until = nullptr;  // Stop soon after this shows.
  Words* inputs = nullptr;       // Gets each input that is read.
};

/// Throws Undecided if the time is up.
Run run(const Subject& subject, const Trial& trial, const Budget& budget,
        const RunOptions& options = {});

}  // namespace shoal::lint
