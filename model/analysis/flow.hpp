// What can be told of a routine's jumps without running it.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "model/ir/system.hpp"

namespace shoal {

/// Null if the step is no jump.
inline const step::Jump* jump_at(const Routine& routine, std::size_t index) {
  return std::get_if<step::Jump>(&routine.steps[index].action);
}

/// Whether the next step may follow, given what `jump_at` gave.
inline bool falls_through(const step::Jump* jump) {
  return jump == nullptr || jump->test.slot || !jump->test.value.defined() || jump->test.is(0);
}

/// The slot that a step writes.
std::optional<Slot> result_of(const Action& action);

/// Those that a step may write: its result, the array of a Put, or none.
step::SlotRange slots_written(const Action& action);

/// Adds to `slots` those that a step reads.
void add_slots_read(const Action& action, std::vector<Slot>& slots);

/// The memory that a Read, a Write or a Havoc works on.
std::optional<MemoryId> memory_of(const Action& action);

/// For each routine, the slots that the question names.
std::vector<std::vector<Slot>> observed_slots(const System& system);

/// What can be seen of a routine's work.
struct Observed {
  const std::vector<Slot>& slots;            // When it ends.
  const std::vector<bool>& unseen_memories;  // Nothing reads these, so no write matters.
};

/// For each of `points`, and each target of a jump, the slots whose values there may still matter.
std::map<std::uint32_t, std::vector<Slot>> live_slots(const Routine& routine,
                                                      const Observed& observed,
                                                      const std::vector<std::uint32_t>& points);

struct Flow {
  /// For each step, the first later one that every path from it goes through.
  std::vector<std::uint32_t> joins;
  /// For each jump with a test, the slots that it governs: those that some step between the jump
  /// and its join may set, and that matter at the join. Whichever way the jump goes, they then
  /// depend on what its test depends on.
  std::map<std::uint32_t, std::vector<Slot>> governed;
  /// For each loop's head, its jump back.
  std::map<std::uint32_t, std::uint32_t> loops;
  /// For each target of a jump, the slots whose values there may still matter.
  std::map<std::uint32_t, std::vector<Slot>> live;

  /// The steps from this one up to the jump's join are control dependent on it (Ferrante,
  /// Ottenstein and Warren, TOPLAS 1987). Where it may leave a loop, that is all of the loop.
  [[nodiscard]] std::uint32_t first_governed(std::uint32_t jump) const;
};

/// `observed` are the slots that matter when the routine ends. With no jump, the Flow is empty.
Flow analyse_flow(const Routine& routine, const std::vector<Slot>& observed);

/// The Flow of each routine, given the registers that the question names.
std::vector<Flow> analyse_flow(const System& system);

}  // namespace shoal
