// The tokens of the Vulkan formats, one at a time. Each function that wants something throws
// Refusal if it is not next.
#pragma once

#include <cstdint>
#include <string_view>

#include "litmus/sm5/syntax.hpp"
#include "model/ir/program.hpp"

namespace shoal::vulkan {

using syntax::Token;

/// A word, with its dots, is one token. Blanks and comments are passed over.
class Cursor {
 public:
  explicit Cursor(std::string_view text) : text_(text) { skip_blanks(); }

  [[nodiscard]] Token peek() const;  // Empty at the end.
  Token next();
  /// Passes the next token if it is this, in any letter case.
  bool take(std::string_view text);
  void expect(std::string_view text, std::string_view rule);
  Token name(std::string_view what, std::string_view rule);
  [[nodiscard]] bool at_number() const;
  Word integer(std::string_view rule);
  Word natural(std::string_view rule);

  /// Splits off the rest of the line.
  Cursor line();
  /// Passes all before the first `stop` that is not between quotes.
  void skip_to(char stop);
  void expect_end(std::string_view rule) const;
  [[noreturn]] void refuse_next(std::string_view what, std::string_view rule) const;

  /// All from `start` to the last token taken, with one space for each run of blanks.
  [[nodiscard]] Quotation since(const Cursor& start) const;

 private:
  void skip_blanks();
  void advance(std::size_t length);

  std::string_view text_;
  std::size_t at_ = 0;
  std::uint32_t line_ = 1;
  bool is_one_line_ = false;
};

}  // namespace shoal::vulkan
