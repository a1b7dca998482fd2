// A SPIR-V module as a list of instructions, from its binary or its text.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "litmus/spirv/grammar.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal::spirv {

using Id = Word;

/// The specification's own limit (2.17).
inline constexpr Id max_id = 4'194'303;
inline constexpr std::size_t max_instructions = std::size_t{1} << 20;

struct Instruction {
  Op opcode = Op::OpNop;
  Id type = 0;
  Id result = 0;
  std::vector<Word> operands{};  // Those after the type and the result.
  Position position{};           // Its first byte, in the binary or in the text.

  /// Refuses the instruction if it has no such operand.
  [[nodiscard]] Word operator[](std::size_t index) const;
  [[nodiscard]] std::size_t size() const { return operands.size(); }
  /// The string that starts at `index`, which moves past it.
  [[nodiscard]] std::string string_at(std::size_t& index) const;
  [[nodiscard]] std::string string(std::size_t index) const { return string_at(index); }
};

struct Module {
  std::vector<Instruction> instructions{};
  Word version = 0;  // As in the header. A text may not say.
  bool is_text = false;
  std::map<std::string, Id, std::less<>> spellings{};  // Of the IDs in a text, without the '%'.
};

/// These two throw Refusal.
Module decode(std::string_view bytes);
Module assemble(std::string_view text);

}  // namespace shoal::spirv
