// The dcl_ statements (22.3), one row each. Reading and writing, as text and as DXBC, all follow
// these rows.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "litmus/sm5/keywords.hpp"
#include "model/sm5/shader.hpp"

namespace shoal {

/// A part of a declaration, in the order of the text, and where a Directive keeps it.
enum class Field : std::uint8_t {
  None,
  Register,     // The operand.
  Keyword,      // The controls. It may be several words, or none.
  Flags,        // The controls, as keywords joined by bars.
  Count,        // The controls, as a number.
  Number,       // A word.
  Literal,      // A word: l(15.0).
  SystemValue,  // A word.
  Types,        // A word: (uint,uint,uint,uint). The dimension is a suffix, kept in the controls.
  Array,        // Two words: x0[12].
  Body,         // A word: fb0.
  Table,        // The number, the count and the bodies: ft0 = {fb0, fb1}.
  Interface,    // The number, the call sites, both counts and the tables: fp0[1][2] = {ft0}.
  Rows,         // Four words for each: { { 1, 0, 0, 0}, { 0, 1, 0, 0} }.
};

/// The opcodes that something other than their row depends on.
namespace dcl {
inline constexpr std::uint16_t immediate_constants = 53;
inline constexpr std::uint16_t index_range = 91;
inline constexpr std::uint16_t input = 95;
inline constexpr std::uint16_t temps = 104;
inline constexpr std::uint16_t indexable_temp = 105;
inline constexpr std::uint16_t global_flags = 106;
inline constexpr std::uint16_t thread_group = 155;
}  // namespace dcl

/// The controls of dcl_globalFlags.
namespace global_flag {
inline constexpr Word refactoring = 1;
inline constexpr Word doubles = 2;
inline constexpr Word minimum_precision = 32;
inline constexpr Word double_extensions = 64;
inline constexpr Word shader_extensions = 128;
}  // namespace global_flag

inline bool has_global_flag(const Declarations& declarations, Word flag) {
  return std::any_of(declarations.directives.begin(), declarations.directives.end(),
                     [&](const Directive& directive) {
                       return directive.opcode == dcl::global_flags &&
                              (directive.controls & flag) != 0;
                     });
}

/// The controls of a view.
namespace control {
inline constexpr Word dimension = 0x1f;
inline constexpr Word samples_shift = 5;  // Of a t#; the flags below are a u#'s.
inline constexpr Word samples = 0x7f << samples_shift;
inline constexpr Word globally_coherent = 1 << 5;
inline constexpr Word rasterizer_ordered = 1 << 6;
inline constexpr Word ordered_counter = 1 << 12;
}  // namespace control

struct DirectiveForm {
  std::string_view name;
  std::uint16_t opcode;
  std::array<Field, 3> fields;
  std::string_view example;  // What follows the name.
  /// Of its Register. Input and Output stand for every kind of either, and Null for both.
  RegisterFile file = RegisterFile::Null;
  Keywords keywords{};
  Keywords suffixes{};  // Flags in the controls.

  [[nodiscard]] bool is_typed() const { return fields[0] == Field::Types; }
};

std::span<const DirectiveForm> directive_forms();

/// The row with this opcode, or null.
const DirectiveForm* find_directive(std::uint32_t opcode);

}  // namespace shoal
