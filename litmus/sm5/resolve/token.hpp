// What single tokens mean: numbers, registers and components. Each function may throw Refusal.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "litmus/sm5/keywords.hpp"
#include "litmus/sm5/syntax.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::resolve {

using syntax::Token;

std::string lowered(std::string_view text);

/// Whether the token is this word, in any letter case.
bool is(const Token& token, std::string_view word);

bool is_number(const Token& token);
bool is_negative_integer(const Token& token);

/// An integer, signed or not, or the bits of a float.
Word word(const Token& token);

/// The same, or an infinity or a NaN as a listing has them: `1.#INF00`, `-1.#QNAN0`, `inf`.
Word literal_word(const Token& token);

/// The bits of `1.5l`, or those given in hexadecimal.
std::uint64_t double_bits(const Token& token);

/// An integer with no sign.
Word natural(const Token& token);

struct Register {
  RegisterFile file = RegisterFile::Null;
  std::uint32_t number = 0;
};

Register named_register(const Token& token);

Components components(const Token& token);

/// The index of the token among `names`. `what` says what they are: "type".
std::size_t one_of(const Token& token, std::span<const std::string_view> names,
                   std::string_view what, std::string_view rule);

/// The keyword that the token is, or null.
const Keyword* find_keyword(const Token& token, Keywords keywords);

/// The value of the keyword that the token must be. `what` says what they are: "type".
Word keyword(const Token& token, Keywords keywords, std::string_view what);

/// `(uint,uint,uint,uint)`, at four bits each. A short list repeats its last.
Word types(const syntax::Annotation& written);

bool is_declaration(const syntax::Statement& statement);

/// Refuses the token as an unknown `what`, and offers the nearest of `names`.
[[noreturn]] void refuse_unknown(const Token& token, std::string_view what,
                                 std::span<const std::string> names, std::string_view rule);

}  // namespace shoal::resolve
