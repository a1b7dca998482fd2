// Runs a dispatch as an interleaving, and holds each invocation back until its word has the value
// that its cue names. Cues only steer: a run counts if it ends with the dump, whatever they said.
#pragma once

#include <span>

#include "checker/judge/evidence.hpp"
#include "model/results/judgement.hpp"

namespace shoal::judging {

/// When an access should be made.
struct Cue {
  std::uint32_t invocation;
  std::uint32_t phase;  // How many barriers come before it.
  std::uint32_t step;
  MemoryId memory;
  WordId word;                // As in a Deed.
  std::optional<Word> found;  // With none, it goes after all that can go without it.
  std::uint32_t turn;         // Among those that wait for one value, the lowest goes first.
  bool writes;
  bool is_atomic;
};

/// The cues are sorted by invocation, and then in program order. Gives a ruling if a run ends with
/// the dump.
std::optional<Ruling> find_run(const Test& test, const System& system, Evidence& evidence,
                               std::span<const Cue> cues);

}  // namespace shoal::judging
