#include "litmus/vulkan/cursor.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/sm5/grammar/scan.hpp"
#include "litmus/sm5/resolve/token.hpp"

namespace shoal::vulkan {

void Cursor::advance(std::size_t length) {
  const std::string_view passed = text_.substr(at_, length);
  line_ += static_cast<std::uint32_t>(std::count(passed.begin(), passed.end(), '\n'));
  at_ += passed.size();
}

void Cursor::skip_blanks() {
  while (at_ < text_.size()) {
    const std::string_view rest = text_.substr(at_);
    if (grammar::is_space(rest[0]) || rest[0] == '\n' || rest[0] == '\r') {
      advance(1);
    } else if (grammar::opens_comment(rest) &&
               grammar::comment_length(rest) != std::string_view::npos) {
      advance(grammar::comment_length(rest));
    } else {
      return;
    }
  }
}

Token Cursor::peek() const {
  const std::string_view rest = text_.substr(at_);
  const Position position{static_cast<std::uint32_t>(at_)};
  for (const std::string_view pair : {"/\\", "\\/", "==", "!=", "<=", ">=", "&&", "||"}) {
    // Two bars stand around an empty cell, except in a claim.
    if (rest.starts_with(pair) && (is_one_line_ || pair != "||"))
      return {rest.substr(0, 2), position};
  }
  std::size_t length = rest.size() > 1 && rest[0] == '-' && grammar::is_digit(rest[1]) ? 1 : 0;
  while (length < rest.size() && (grammar::is_word_character(rest[length]) || rest[length] == '.'))
    ++length;
  return {rest.substr(0, std::max<std::size_t>(length, 1)), position};
}

Token Cursor::next() {
  const Token token = peek();
  advance(token.text.size());
  skip_blanks();
  return token;
}

bool Cursor::take(std::string_view text) {
  return resolve::is(peek(), resolve::lowered(text)) && next();
}

void Cursor::expect(std::string_view text, std::string_view rule) {
  if (!take(text)) refuse_next(fmt::format("'{}'", text), rule);
}

Token Cursor::name(std::string_view what, std::string_view rule) {
  const Token token = peek();
  if (!token || !(grammar::is_letter(token.text[0]) || token.text[0] == '_'))
    refuse_next(what, rule);
  return next();
}

bool Cursor::at_number() const {
  const std::string_view text = peek().text;
  return !text.empty() && (grammar::is_digit(text[0]) || (text[0] == '-' && text.size() > 1));
}

Word Cursor::integer(std::string_view rule) {
  return at_number() && resolve::is_negative_integer(peek()) ? resolve::word(next())
                                                             : natural(rule);
}

Word Cursor::natural(std::string_view rule) {
  if (!at_number()) refuse_next("a number", rule);
  return resolve::natural(next());
}

Cursor Cursor::line() {
  Cursor rest = *this;
  rest.text_ = text_.substr(0, text_.find('\n', at_));
  rest.is_one_line_ = true;
  advance(rest.text_.size() - at_);
  skip_blanks();
  return rest;
}

void Cursor::skip_to(char stop) {
  while (at_ < text_.size() && text_[at_] != stop) {
    const std::size_t close = text_[at_] == '"' ? text_.find('"', at_ + 1) : std::string_view::npos;
    advance(close == std::string_view::npos ? 1 : close + 1 - at_);
    skip_blanks();
  }
}

void Cursor::expect_end(std::string_view rule) const {
  if (peek()) refuse_next(is_one_line_ ? "the end of the line" : "the end of the file", rule);
}

void Cursor::refuse_next(std::string_view what, std::string_view rule) const {
  grammar::refuse_unexpected(is_one_line_ && !peek() ? "\n" : text_.substr(at_), peek().position,
                             {what, rule});
}

Quotation Cursor::since(const Cursor& start) const {
  Quotation quotation{"", start.line_};
  std::size_t end = start.at_;
  for (Cursor again = start; again.at_ < at_ && again.peek();) {
    if (again.at_ != end) quotation.text += ' ';
    end = again.at_ + again.peek().text.size();
    quotation.text += again.next().text;
  }
  return quotation;
}

}  // namespace shoal::vulkan
