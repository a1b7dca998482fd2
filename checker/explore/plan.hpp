// What the engine needs to know of a test's code before it runs it.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "checker/exec/shadow.hpp"
#include "checker/support/options.hpp"
#include "model/ir/system.hpp"

namespace shoal::explore {

using exec::Address;
using exec::none;
using exec::Space;
using enum Space;
using exec::orders;
using exec::space_of;
using exec::spaces;
using exec::WordId;

/// How an access can clash with another to the same word.
struct Manner {
  enum class Kind : std::uint8_t {
    Load,
    Store,
    Blind,   // An atomic that commutes with its family, and whose result nothing uses.
    Atomic,  // Any other.
  };

  Kind kind = Kind::Load;
  std::uint8_t family = 0;
  bool only_writes = false;  // An atomic store of Vulkan's.
};

struct StepPlan {
  Manner manner{};
  bool in_loop = false;
  bool has_barrier_ahead = false;
  bool is_in_group = false;  // A barrier, a group's fence or shared memory may lie ahead.
};

/// An invocation at a step that accesses memory.
struct Site {
  std::uint32_t invocation;
  std::uint32_t step;  // Numbered across all routines.
  Manner manner;
  bool synchronizes = true;  // Otherwise it neither releases nor acquires.
};

struct RoutinePlan {
  std::uint32_t first_step = 0;  // Steps are numbered across all routines.
  std::vector<StepPlan> steps{};
  std::map<std::uint32_t, std::vector<Slot>>
      live{};  // Before each access, jump and sync, and the end.
  /// The head and the jump back of each loop with a barrier.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> counted_loops{};

  /// Brings an invocation's rounds of those loops up to date, for a jump that it takes.
  void count_rounds(std::vector<std::uint32_t>& rounds, std::uint32_t at,
                    std::uint32_t target) const;
};

struct Plan {
  Plan(const System& given, const cat::Model& given_model, const Reductions& allowed);

  [[nodiscard]] const RoutinePlan& of(std::uint32_t invocation) const {
    return routines[system.invocations[invocation].routine];
  }

  /// The line of a step, if its source is known.
  [[nodiscard]] std::optional<std::uint32_t> line_of(std::uint32_t step) const;

  const System& system;
  exec::ModelProperties model;
  Reductions reductions;
  exec::Population population;
  std::vector<RoutinePlan> routines;
  std::uint32_t steps = 0;
  std::vector<Manner> manners;  // Of each of those, as is the next.
  std::vector<bool> on_shared_memory;
  std::vector<std::vector<std::uint32_t>> groups;  // The invocations of each.
  /// For each invocation, the names of the question that are its registers.
  std::vector<std::vector<std::uint32_t>> names;
  std::vector<bool>
      unseen;  // For each memory: nothing reads it, and the question does not name it.
  /// For each memory: it is not globally coherent, and has plain loads.
  std::vector<bool> has_group_coherent_loads;
  std::vector<bool> is_written;  // For each memory.
  bool has_barriers = false;
  bool has_waves = false;
  /// With waves or atomics on 64 bits, what an invocation may do does not follow from its own
  /// registers and one word. The reductions that assume so are off.
  bool is_entangled = false;
  bool has_shared_memory = false;
  bool names_registers = false;
  bool names_shared_memory = false;
  bool may_race = false;       // Shared memory has both stores and atomics, and the model cares.
  bool groups_matter = false;  // Otherwise two invocations can swap groups and change nothing.
  bool symmetric = false;  // The question stays the same however the invocations are renumbered.
};

}  // namespace shoal::explore
