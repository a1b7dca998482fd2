// The part of a System that can bear on whether it ends: the branches, and what they depend on
// through registers and memory (Weiser, ICSE 1981). The question has no say in it.
#pragma once

#include <vector>

#include "model/ir/system.hpp"

namespace shoal::progress {

struct StepRole {
  bool is_used = false;  // Some branch may depend on its result,
  bool steers = false;   // and may do so through registers alone.
  bool in_loop = false;
  std::vector<Slot> live{};  // Before it, if an invocation can stop there.
};

/// It refers to the System.
struct Slice {
  explicit Slice(const System& whole);

  [[nodiscard]] const Routine& routine_of(std::uint32_t invocation) const {
    return system.routines[system.invocations[invocation].routine];
  }
  /// `step` may be the end of the routine.
  [[nodiscard]] const StepRole& role(std::uint32_t invocation, std::uint32_t step) const {
    return roles[system.invocations[invocation].routine][step];
  }
  [[nodiscard]] bool is_live_at_start(Slot slot) const;

  const System& system;
  std::vector<std::vector<StepRole>> roles;  // By routine and step.
  std::vector<bool> unseen;                  // By memory: no branch depends on it.
  std::vector<bool> is_written;
  std::vector<bool> has_atomics;
  bool has_barriers = false;
  bool reads_shared_words = false;  // Some branch depends on a memory that is written.
  bool polls = false;               // A read of such a memory is in a loop.
};

/// Whether it has a loop, or anything else that could hold an invocation for ever.
bool may_hang(const System& system);

}  // namespace shoal::progress
