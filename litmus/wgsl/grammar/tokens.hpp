// The tokens of WGSL (section 3 of its specification).
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "model/support/diagnostic.hpp"

namespace shoal::wgsl {

struct Token {
  enum class Kind : std::uint8_t { Word, Number, Symbol, TemplateStart, TemplateEnd, End };

  Kind kind = Kind::End;
  std::string_view text{};
  Position position{};
};

/// The last is an End. Each '<' and '>' of a template list has been told from the operators.
/// Throws Refusal.
std::vector<Token> tokenize(std::string_view text);

}  // namespace shoal::wgsl
