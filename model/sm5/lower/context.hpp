// What the lowering of each instruction works with, and how it reads and writes operands.
#pragma once

#include <array>
#include <vector>

#include "model/sm5/lower/addressing.hpp"
#include "model/sm5/lower/emitter.hpp"
#include "model/sm5/lower/tickets.hpp"
#include "model/sm5/test.hpp"

namespace shoal::lowering {

/// The shape from which thread IDs follow.
struct Grid {
  std::array<Word, 3> group_size;
  std::array<Word, 3> groups;
};

/// View number i is memory number i. The hidden counters follow.
MemoryId counter_memory(const Declarations& declarations, std::uint32_t view);

struct Context {
  const Declarations& declarations;
  Grid grid;
  Emitter out{};
  /// Not zero in a helper invocation, or after a discard (16.13).
  Expression inactive{};
  Tickets tickets{};
  /// Set by lower_open: for each view, whether it has four components.
  const std::vector<bool>* has_texels = nullptr;
  Expression wave_size{};
  std::optional<Slot> wide_slots{};  // The first of two for what an atomic on 64 bits finds.

  [[nodiscard]] std::uint32_t view_of(const Operand& operand) const;

  /// The component of a source that feeds `position`, with its modifiers.
  Expression read(const Operand& operand, Component position, spec::Type type = spec::Type::Bits);

  Expression subscript(const Subscript& index);

  /// Whether an instruction's _z or _nz test passes, as a word that is not zero.
  Expression test(const Instruction& instruction);

  /// Adds to `assignments` the write of one component of a result, unless that is null.
  void write(const Operand& result, Component component, Expression value,
             std::vector<Assignment>& assignments);

  /// Gives each component of a result one value.
  void assign(const Operand& result, Expression value);

  /// Gives an arbitrary value to each input of a graphics stage that the code reads.
  void choose_inputs(const Code& code);
};

/// With `has_texels`, the views that have no contents are left open.
System lower_test(const Test& test, const std::vector<bool>* has_texels);

/// A word of a t# or cb#, or 0 out of bounds.
Expression fetch(Context& context, MemoryId memory, const Located& word);

}  // namespace shoal::lowering
