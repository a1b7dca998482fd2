// A shader made ready for the search: its System, and what steers each of its instructions.
#pragma once

#include <optional>
#include <tuple>
#include <vector>

#include "checker/lint/influence.hpp"
#include "checker/support/hash_index.hpp"
#include "model/ir/assumption.hpp"
#include "model/ir/source_map.hpp"
#include "model/results/finding.hpp"

namespace shoal::lint {

struct Location {
  MemoryId memory = 0;
  Place<Word> place{};

  bool operator==(const Location&) const = default;
  bool operator<(const Location& other) const {
    return std::tie(memory, place) < std::tie(other.memory, other.place);
  }
};

struct HashLocation {
  std::size_t operator()(const Location& at) const {
    return mix(mix(at.memory, at.place[0]), std::uint64_t{at.place[1]} << 32 | at.place[2]);
  }
};

/// What Arbitrary steps read, at the place {step, invocation}.
inline constexpr MemoryId arbitrary_memory = all_ones;

/// Flattened group IDs, in ascending order.
using Groups = std::vector<Word>;

constexpr std::uint64_t volume(const Triple& shape) {
  return std::uint64_t{shape[0]} * shape[1] * shape[2];
}

constexpr Triple unflatten(Word index, const Triple& shape) {
  return {index % shape[0], index / shape[0] % shape[1], index / shape[0] / shape[1]};
}

/// No run has more invocations, and the System of a larger dispatch does not list them.
inline constexpr Word max_running = 32'768;

using Form = SourceInstruction::Kind;

class AtomicRoles;

struct Subject {
  /// It takes a dispatch that has a source map. Throws Undecided if the time is up.
  Subject(System given, Assumption assumed, const Budget& budget);

  System system;  // Its inputs and texels are as model/sm5/lower/open.hpp says.
  Assumption assumption;
  Triple grid;
  Word group_size;
  std::vector<Influence> steering;  // These two are those of Influences.
  std::vector<Influence> values;
  Influence steering_of_syncs = 0;
  std::shared_ptr<const AtomicRoles> atomics;

  [[nodiscard]] const std::vector<SourceInstruction>& code() const {
    return system.source_map->routines[0];
  }
  [[nodiscard]] const Routine& routine() const { return system.routines[0]; }
  [[nodiscard]] const Memory& memory(MemoryId id) const { return system.memories[id]; }
  [[nodiscard]] bool is_compute() const { return system.shape.is_compute; }
  [[nodiscard]] bool is(std::uint32_t instruction, Form form) const {
    return code()[instruction].kind == form;
  }
  [[nodiscard]] MemoryId memory_at(std::uint32_t instruction) const {
    return code()[instruction].memory.value();
  }
  [[nodiscard]] std::uint32_t line_of(std::uint32_t instruction) const {
    return location_of(system, 0, instruction).line;
  }

  /// The memory that has the first values of one component of a memory's texels.
  [[nodiscard]] MemoryId component_of(MemoryId id, Word component) const;
  /// The first value of a word, unless it is an input. It is undefined for shared memory.
  [[nodiscard]] std::optional<Value> given(const Location& word) const;
  [[nodiscard]] const Place<Word>& reach_of(MemoryId id) const;
  /// Whether an undefined address does harm there.
  [[nodiscard]] bool writes_at(std::uint32_t instruction) const {
    return is(instruction, Form::Store) || code()[instruction].is_atomic();
  }
  [[nodiscard]] bool is_steered(Influence by) const;
  /// Whether an instruction gives a word a value that owes nothing to the one before.
  [[nodiscard]] bool fills(std::uint32_t instruction) const;
  [[nodiscard]] Influence steering_of_fills(MemoryId id) const;
};

}  // namespace shoal::lint
