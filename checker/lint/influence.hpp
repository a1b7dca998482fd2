// Which instructions may run differently from one run to the next. For the others, one run stands
// for all. It is a taint analysis with control dependence (Denning and Denning, CACM 1977).
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "checker/support/budget.hpp"
#include "model/ir/system.hpp"

namespace shoal::lint {

/// A set of the bits below.
using Influence = std::uint8_t;

inline constexpr Influence by_input = 1;   // Constants, buffer contents and arbitrary values.
inline constexpr Influence by_atomic = 2;  // What atomics return, and so the order they come in.
/// The first contents of a UAV, by way of what an atomic returns. Counters and flags mostly start
/// at 0, so only a run that shows otherwise makes this count as an input.
inline constexpr Influence by_first_value = 4;
/// These two are of one load that is followed: its value may get here, and an input has a say in
/// whether it does.
inline constexpr Influence carried = 8;
inline constexpr Influence gated = 16;

/// For each instruction.
struct Influences {
  /// What decides whether its accesses and fences happen, and at which address.
  std::vector<Influence> steering;
  /// That, and what decides the values that it stores, tests or takes as an address.
  std::vector<Influence> values;
};

/// Whether some word of a memory may start as anything.
bool is_open(const Memory& memory);

/// A Read of such a memory is no access: it only takes an input.
inline bool is_read_only(const Memory& memory) {
  return !memory.per_group && !memory.tags.has(Tag::Uav);
}

/// Throws Undecided if the time is up.
Influences find_influences(const System& system, std::size_t instructions, const Budget& budget,
                           std::optional<std::uint32_t> followed = std::nullopt);

}  // namespace shoal::lint
