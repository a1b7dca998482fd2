// Opcodes such as `st.atom.rel.wg.sc0.semsc0`. Both test formats, and mappings, spell them as words
// between dots, in any order.
#pragma once

#include <cstdint>
#include <optional>

#include "litmus/sm5/syntax.hpp"
#include "model/ir/tags.hpp"

namespace shoal::vulkan {

enum class Arithmetic : std::uint8_t { Add, Subtract, Multiply, Divide, And, Or, Xor, Min, Max };

struct Opcode {
  enum class Kind : std::uint8_t { Load, Store, ReadModifyWrite, Fence };

  Kind kind = Kind::Fence;
  Tags tags{};                             // With those that are implied, as NONPRIV is by `atom`.
  std::optional<Arithmetic> arithmetic{};  // A read-modify-write with none is an exchange.

  /// The tags of the two events of a read-modify-write, or of the one event of a load or a store.
  [[nodiscard]] Tags of_read() const;
  [[nodiscard]] Tags of_write() const;
};

std::optional<Arithmetic> arithmetic_named(const syntax::Token& word);

/// Throws Refusal for an opcode that Vulkan has no instruction for.
Opcode read_opcode(const syntax::Token& token);

}  // namespace shoal::vulkan
