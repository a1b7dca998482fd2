// What goes wrong in one run.
#pragma once

#include <algorithm>
#include <map>

#include "checker/exec/shadow.hpp"
#include "checker/lint/subject.hpp"

namespace shoal::lint {

using Access = exec::AccessKind;

constexpr bool conflict(Access a, Access b) {
  return (writes(a) || writes(b)) && !(is_atomic(a) && is_atomic(b));
}

constexpr bool is_race(Rule rule) { return rule <= Rule::IncoherentLoad; }

constexpr bool is_undefined_load(Rule rule) {
  return rule == Rule::UninitializedShared || rule == Rule::OutOfBoundsLoad;
}

struct Party {
  std::uint32_t instruction = 0;
  Word invocation = 0;  // Its group's flattened ID times the size of a group, plus its own.
};

/// Faults with one key make one finding.
struct FaultKey {
  static FaultKey of(Rule rule, std::uint32_t one, std::uint32_t other) {
    return {std::min(one, other), std::max(one, other), rule};
  }

  std::uint32_t first = 0;
  std::uint32_t second = 0;  // The same as `first`, unless it is a race.
  Rule rule = Rule::DataRace;

  auto operator<=>(const FaultKey&) const = default;
};

struct Fault {
  Rule rule = Rule::DataRace;
  Party first{};
  /// The other access, an invocation that misses the barrier, or the use of an undefined value.
  std::optional<Party> second{};
  Location word{};        // Out of bounds, the place is the address as the instruction gave it.
  bool harmless = false;  // Both stores have one value, or the undefined value is not used.
  bool fenced = false;    // The two accesses would be ordered if the UAV were globally coherent.
  bool masked = false;    // The undefined value went through an `and` with 0 before its use.

  [[nodiscard]] int harm() const { return harmless ? 0 : masked ? 1 : 2; }

  [[nodiscard]] FaultKey key() const {
    return FaultKey::of(rule, first.instruction,
                        has_two_parties(rule) ? second->instruction : first.instruction);
  }
};

using Faults = std::map<FaultKey, Fault>;

/// A run keeps no more races once it has this many faults, or for those that do harm twice as many.
inline constexpr std::size_t max_faults = 2'000;

/// Keeps the first fault of each key, of those that do the most harm.
inline void record(Faults& faults, const Fault& fault) {
  Fault& kept = faults.try_emplace(fault.key(), fault).first->second;
  if (kept.harm() < fault.harm()) kept = fault;
}

}  // namespace shoal::lint
