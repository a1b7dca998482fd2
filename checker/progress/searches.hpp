// The ways to an answer. Each adds what it can show, and throws Undecided, saying why, where it
// stops short. docs/progress.md says when each applies.
#pragma once

#include "checker/exec/properties.hpp"
#include "checker/progress/answers.hpp"
#include "checker/progress/machine.hpp"

namespace shoal::progress {

/// What the searches that run a test may assume of the memory model.
struct Assumptions {
  std::optional<exec::ModelProperties> direct3d{};  // If it is at least as strong as Direct3D's.
  bool allows_interleavings = false;                // All of them.

  [[nodiscard]] bool is_sequential() const { return direct3d && direct3d->sequential; }
  [[nodiscard]] bool poisons_incoherent() const { return direct3d && direct3d->incoherent.poisons; }
};

struct Inquiry {
  const Slice& slice;
  const Units& units;
  const cat::Model& model;
  const Assumptions& assumed;
  const CheckOptions& options;
  Answers& answers;
};

/// The graph of all interleavings of a few invocations.
void search_fair_cycles(const Inquiry& inquiry, const Budget& budget);

/// Whether some interleaving ends. It gives nothing unless every access is an atomic on one word,
/// in a scope that holds all the others, so that the model adds no execution and finds no race.
std::optional<bool> can_end(const Inquiry& inquiry, const Budget& budget);

/// Executions under the memory model in which every loop has come to rest.
void search_stuck_states(const Inquiry& inquiry, const Budget& budget);

/// A few schedules that are as unkind as each model allows. They can show only a hang.
void try_hostile_schedules(const Inquiry& inquiry, const Budget& budget);

/// These two follow each invocation by itself, and can show only that the test ends.
void prove_by_locks(const Inquiry& inquiry, const Budget& budget);
void prove_by_chains(const Inquiry& inquiry, const Budget& budget);

}  // namespace shoal::progress
