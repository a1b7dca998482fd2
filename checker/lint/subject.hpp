// A shader made ready for the search: lowered, with every input that nobody gave left open.
#pragma once

#include <compare>
#include <optional>
#include <vector>

#include "checker/lint/influence.hpp"
#include "checker/support/hash_index.hpp"
#include "model/results/finding.hpp"
#include "model/sm5/test.hpp"

namespace shoal::lint {

struct Location {
  MemoryId memory = 0;
  Place<Word> place{};

  auto operator<=>(const Location&) const = default;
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

struct Subject {
  const Test& test;
  /// Memories go view by view, then come the views' counters, their sizes, and the y, z and w that
  /// their texels start with. One that is not shared and whose `rest` is undefined may start as
  /// anything. A Read's `reference` is the component that it takes. A Write whose `reference` is 1
  /// to 3 is no access: it gives that component of the texel that the next Write stores.
  System system{};
  std::vector<View> views{};  // The test's, in the shapes that were lowered.
  MemoryId first_size = 0;
  MemoryId first_component = 0;
  Triple grid{};
  Triple group_shape{};
  Word group_size = 0;
  std::vector<Influence> steering{};  // These two are those of Influences.
  std::vector<Influence> values{};

  [[nodiscard]] const Code& code() const { return test.dispatch->code; }
  [[nodiscard]] const Routine& routine() const { return system.routines[0]; }
  [[nodiscard]] const Memory& memory(MemoryId id) const { return system.memories[id]; }
  [[nodiscard]] bool is_compute() const {
    return test.declarations.profile.stage == Stage::Compute;
  }

  /// The view that an instruction works on.
  [[nodiscard]] MemoryId view_of(std::uint32_t instruction) const;
  /// The memory that has the first values of one component of a view.
  [[nodiscard]] MemoryId component_of(MemoryId view, Word component) const;
  [[nodiscard]] std::uint32_t line_of(std::uint32_t instruction) const;
  /// The first value of a word, unless it is an input. It is undefined for shared memory.
  [[nodiscard]] std::optional<Value> given(const Location& word) const;
  /// Not so for a rasterizer-ordered view, which orders the pixels that overlap.
  [[nodiscard]] bool can_race(MemoryId id) const;
  [[nodiscard]] bool is_steered(Influence by) const;
  /// Whether an instruction gives a word a value that owes nothing to the one before.
  [[nodiscard]] bool fills(std::uint32_t instruction) const;
  [[nodiscard]] Influence steering_of_fills(MemoryId id) const;
};

/// The test has a dispatch, and outlives the Subject. Throws InputError if `grid` is too large,
/// and Undecided if the time is up.
Subject make_subject(const Test& test, const Triple& grid, const Budget& budget);

}  // namespace shoal::lint
