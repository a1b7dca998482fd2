// What the readers need of Khronos's machine-readable grammar of SPIR-V.
#pragma once

#include <cstdint>
#include <optional>
#include <spirv/unified1/spirv.hpp11>
#include <string>
#include <string_view>
#include <vector>

#include "spec/primitive.hpp"

namespace shoal::spirv {

using spv::Op;

/// An instruction, or a value of an enumeration.
struct Term {
  std::string_view name{};
  Word value = 0;
  bool has_type = false;
  bool has_result = false;
  /// How many of its operands, after the type and the result, are IDs before the first that is not.
  std::size_t leading_ids = ~std::size_t{0};
  /// The enumerations among its operands, in order. IDs, numbers and strings speak for themselves.
  std::vector<std::string_view> enumerations{};
};

enum class InstructionSet : std::uint8_t { Glsl, DebugInfo, Clspv, NonSemantic, Unknown };

InstructionSet instruction_set_named(std::string_view name);

/// Each is null if the grammar has no such thing.
const Term* find_instruction(Op opcode);
const Term* find_instruction(std::string_view name);
const Term* find_enumerant(std::string_view enumeration, std::string_view name);
const Term* find_extended(InstructionSet set, std::string_view name);

/// "OpLoad", or "opcode 9999".
std::string name_of(Op opcode);
/// The number itself if the grammar has no name for it.
std::string name_of(std::string_view enumeration, Word value);

}  // namespace shoal::spirv
