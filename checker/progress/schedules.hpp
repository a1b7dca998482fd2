// Runs of a dispatch on one input, under schedules that are meant to make it hang. Each hang that
// they find is a real one.
#pragma once

#include <limits>

#include "checker/progress/answers.hpp"
#include "checker/progress/runner.hpp"

namespace shoal::progress {

struct Setting {
  const Slice& slice;
  const Units& units;
  Inputs inputs;
  bool poisons_incoherent = false;
  /// Whether a hang counts if it needs an undefined value, or a group of which only a part runs.
  bool is_strict = true;
  /// Once the runs have taken this many, no more is started.
  std::uint64_t max_steps = std::numeric_limits<std::uint64_t>::max();
};

struct Runs {
  bool has_ended = false;     // Some run did.
  bool is_cut_short = false;  // Some run was.
  /// Those that the first hang read, or with none, the first run.
  std::map<Address, Word> inputs_read{};
  std::uint64_t steps = 0;
};

/// Each run may take the effort of `each`. Throws Undecided if the time is up.
Runs run_hostile_schedules(const Setting& setting, const Budget& each, Answers& answers);

/// A hang of a run in which the lanes of each wave go in lockstep, and part only until their paths
/// join. Its Starved waiters are the masked lanes. Throws Undecided.
std::optional<Hang> run_in_lockstep(const Setting& setting, const std::vector<Team>& waves,
                                    const Budget& budget);

}  // namespace shoal::progress
