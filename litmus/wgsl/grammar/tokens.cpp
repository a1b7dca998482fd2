#include "litmus/wgsl/grammar/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/spirit/home/x3/char.hpp>
#include <boost/spirit/home/x3/core.hpp>
#include <boost/spirit/home/x3/operator.hpp>
#include <boost/spirit/home/x3/string/literal_string.hpp>

#include "model/support/refusal.hpp"

namespace shoal::wgsl {
namespace {

namespace x3 = boost::spirit::x3;

/// X3's own character classes depend on the locale, and assert on bytes past ASCII.
struct OneOf : x3::char_parser<OneOf> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  constexpr explicit OneOf(std::string_view characters, bool takes_past_ascii = false)
      : listed(characters), past_ascii(takes_past_ascii) {}

  template <typename Context>
  [[nodiscard]] bool test(char c, const Context& /*context*/) const {
    return (c & 0x80) != 0 ? past_ascii : listed.find(c) != std::string_view::npos;
  }

  std::string_view listed;
  bool past_ascii;
};

constexpr OneOf digit("0123456789");
constexpr OneOf hex_digit("0123456789abcdefABCDEF");
constexpr OneOf letter("etaoinsrlcdupmfghbvxywzkjq_ABCDEFGHIJKLMNOPQRSTUVWXYZ", true);

const auto wide_blank =
    x3::lit("\xC2\x85") | ("\xE2\x80" >> (x3::lit("\x8E") | "\x8F" | "\xA8" | "\xA9"));
const auto blanks = +(OneOf(" \t\n\v\f\r") | wide_blank);
const auto word = letter >> *((letter - wide_blank) | digit);
const auto exponent = -OneOf("+-") >> +digit;
const auto hexadecimal = '0' >> OneOf("xX") >> *hex_digit >> -('.' >> *hex_digit) >>
                         -(OneOf("pP") >> exponent);
const auto decimal = ((+digit >> -('.' >> *digit)) | ('.' >> +digit)) >> -(OneOf("eE") >> exponent);
const auto number = (hexadecimal | decimal) >> *(letter | digit);
const auto symbol = x3::lit("->") | "&&" | "||" | "++" | "--" |
                    ((x3::lit("<<") | ">>" | OneOf("+-*/%&|^<>=!")) >> -x3::lit('=')) |
                    OneOf("()[]{},.:;@~");

template <class Parser>
std::size_t length_of(const Parser& parser, std::string_view text) {
  const char* at = text.data();
  return x3::parse(at, text.data() + text.size(), parser)
             ? static_cast<std::size_t>(at - text.data())
             : 0;
}

std::size_t block_comment_length(std::string_view text, Position position) {
  std::size_t depth = 0;
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if (text[i] == '/' && text[i + 1] == '*') {
      ++depth;
      ++i;
    } else if (text[i] == '*' && text[i + 1] == '/') {
      ++i;
      if (--depth == 0) return i + 1;
    }
  }
  refuse(position, "this comment is never closed", "Each '/*' needs a '*/', and they nest.");
}

[[noreturn]] void refuse_character(std::string_view rest, Position position) {
  if (rest.starts_with('#') || rest.starts_with("${")) {
    const std::size_t length = rest[0] == '#' ? 1 + length_of(word, rest.substr(1)) : 2;
    refuse(
        position,
        fmt::format("'{}' is for a preprocessor; give Shoal this shader in its expanded form",
                    rest.substr(0, length)),
        "WGSL has no preprocessor. Save the text that goes to createShaderModule, and lint that.");
  }
  refuse(position, fmt::format("'{}' cannot be part of a WGSL program", rest[0]),
         "WGSL is made of names, numbers, operators and comments.");
}

/// Template list discovery (3.9), on tokens as they come.
class TemplateLists {
 public:
  /// Whether a '>' here ends a list. If so, its '<' is marked.
  bool closes(std::vector<Token>& tokens) {
    if (pending_.empty() || pending_.back().depth != depth_) return false;
    tokens[pending_.back().token].kind = Token::Kind::TemplateStart;
    pending_.pop_back();
    return true;
  }

  void note_last(const std::vector<Token>& tokens) {
    const std::size_t last = tokens.size() - 1;
    const std::string_view text = tokens[last].text;
    if (text == "<" && last > 0 && tokens[last - 1].kind == Token::Kind::Word) {
      pending_.push_back({last, depth_});
    } else if (text == "(" || text == "[") {
      ++depth_;
    } else if (text == ")" || text == "]" || text == "&&" || text == "||") {
      while (!pending_.empty() && pending_.back().depth >= depth_) pending_.pop_back();
      if (text.size() == 1 && depth_ > 0) --depth_;
    } else if (text == ";" || text == "{" || text == ":" ||
               (text.ends_with('=') && text != "==" && text != "!=" && text != "<=" &&
                text != ">=")) {
      depth_ = 0;
      pending_.clear();
    }
  }

 private:
  struct Candidate {
    std::size_t token;
    std::size_t depth;
  };

  std::vector<Candidate> pending_;
  std::size_t depth_ = 0;
};

}  // namespace

std::vector<Token> tokenize(std::string_view text) {
  using enum Token::Kind;
  std::vector<Token> tokens;
  TemplateLists lists;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view rest = text.substr(at);
    const Position position{static_cast<std::uint32_t>(at)};
    std::size_t length = length_of(blanks, rest);
    if (rest.starts_with("//")) length = std::min(rest.find_first_of("\n\v\f\r"), rest.size());
    if (rest.starts_with("/*")) length = block_comment_length(rest, position);
    if (length == 0) {
      const auto matches = [&](const auto& parser) {
        return (length = length_of(parser, rest)) != 0;
      };
      Token::Kind kind = Symbol;
      if (matches(word)) {
        kind = Word;
      } else if (matches(number)) {
        kind = Number;
      } else if (rest[0] == '>' && lists.closes(tokens)) {
        kind = TemplateEnd;
        length = 1;
      } else if (!matches(symbol)) {
        refuse_character(rest, position);
      }
      tokens.push_back({kind, rest.substr(0, length), position});
      if (kind == Symbol) lists.note_last(tokens);
    }
    at += length;
  }
  tokens.push_back({End, {}, {static_cast<std::uint32_t>(text.size())}});
  return tokens;
}

}  // namespace shoal::wgsl
