// Stretches of text that are read without building anything: blanks, comments and stray words.
#pragma once

#include <string_view>

#include "model/support/diagnostic.hpp"

namespace shoal::grammar {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_word_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
constexpr bool is_space(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

/// Whether a comment starts here. `(*:r0.x` is a parenthesis and a name.
constexpr bool opens_comment(std::string_view text) {
  return text.starts_with("//") || text.starts_with("/*") ||
         (text.starts_with("(*") && !text.starts_with("(*:"));
}

/// The length of the comment that starts `text`, or npos if it never ends. A `//` comment stops
/// before its line's end, and `(* *)` comments nest.
std::size_t comment_length(std::string_view text);

/// What the grammar wants at some point, and the rule that says so.
struct Expectation {
  std::string_view what;
  std::string_view rule;
  std::string_view keywords{};  // Those that could stand there, with a space after each.
};

/// Refuses `rest`, which starts at `position`, for not being what is expected.
[[noreturn]] void refuse_unexpected(std::string_view rest, Position position,
                                    const Expectation& expected);

}  // namespace shoal::grammar
