// Tokens, blanks and errors: what the Spirit X3 grammars are built from.
#pragma once

#include <boost/fusion/include/adapt_struct.hpp>
#include <boost/spirit/home/x3.hpp>
#include <string_view>

#include "litmus/sm5/grammar/scan.hpp"
#include "litmus/sm5/syntax.hpp"

namespace shoal::grammar {

namespace x3 = boost::spirit::x3;

using Iterator = const char*;

/// Emscripten's string_view has no such constructor.
constexpr std::string_view between(Iterator first, Iterator last) {
  return {first, static_cast<std::size_t>(last - first)};
}

/// What a parse carries along, as `x3::with<State>`.
struct State {
  Iterator start = nullptr;
  std::size_t depth = 0;
};

template <typename Context>
Position position_of(Iterator at, const Context& context) {
  return {static_cast<std::uint32_t>(at - x3::get<State>(context).start)};
}

/// Skips spaces and comments, and line ends if asked to. A comment that never ends is left for the
/// next `must` to report.
template <bool AcrossLines>
struct Blanks : x3::parser<Blanks<AcrossLines>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  template <typename... Unused>
  bool parse(Iterator& first, Iterator last, const Unused&... /*unused*/) const {
    const Iterator start = first;
    while (first != last && (is_space(*first) || (AcrossLines && *first == '\n'))) ++first;
    if (first != start) return true;
    if (!opens_comment(between(first, last))) return false;
    const std::size_t length = comment_length(between(first, last));
    if (length != std::string_view::npos) first += length;
    return first != start;
  }
};

/// X3's own character classes depend on the locale, and assert on bytes past ASCII.
template <bool (*Accepts)(char)>
struct Character : x3::char_parser<Character<Accepts>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  template <typename Context>
  [[nodiscard]] bool test(char c, const Context& /*context*/) const {
    return Accepts(c);
  }
};

/// Gives the text that its subject matches, with no blanks skipped inside, as a Token.
template <typename Subject>
struct Capture : x3::parser<Capture<Subject>> {
  using attribute_type = syntax::Token;
  static constexpr bool has_attribute = true;

  constexpr explicit Capture(Subject parser) : subject(parser) {}

  template <typename Context, typename RuleContext, typename Attribute>
  bool parse(Iterator& first, Iterator last, const Context& context, RuleContext& /*rule*/,
             Attribute& attribute) const {
    x3::skip_over(first, last, context);
    Iterator end = first;
    if (!subject.parse(end, last, x3::unused, x3::unused, x3::unused)) return false;
    attribute = syntax::Token{between(first, end), position_of(first, context)};
    first = end;
    return true;
  }

  Subject subject;
};

/// Like x3::expect, but the error says what was wanted and by which rule.
template <typename Subject>
struct Must : x3::unary_parser<Subject, Must<Subject>> {
  static constexpr bool is_pass_through_unary = true;
  static constexpr bool handles_container = Subject::handles_container;

  constexpr Must(Subject parser, Expectation expectation)
      : x3::unary_parser<Subject, Must>(parser), expected(expectation) {}

  template <typename Context, typename RuleContext, typename Attribute>
  bool parse(Iterator& first, Iterator last, const Context& context, RuleContext& rule,
             Attribute& attribute) const {
    if (this->subject.parse(first, last, context, rule, attribute)) return true;
    x3::skip_over(first, last, context);
    refuse_unexpected(between(first, last), position_of(first, context), expected);
  }

  Expectation expected;
};

template <typename Subject>
constexpr auto token(const Subject& subject) {
  return Capture(x3::as_parser(subject));
}

template <typename Subject>
constexpr auto must(const Subject& subject, std::string_view what, std::string_view rule,
                    std::string_view keywords = {}) {
  return Must(x3::as_parser(subject), {what, rule, keywords});
}

/// An optional token and the mark that follows it. It looks ahead, as X3 would keep the token even
/// if the mark were missing.
template <typename Token, typename Mark>
constexpr auto maybe_before(const Token& token, const Mark& mark) {
  return -(&(token >> mark) >> token >> mark);
}

/// An action that moves what was parsed into a member of the rule's value.
template <typename Member>
constexpr auto into(Member member) {
  return [member](auto& context) { x3::_val(context).*member = std::move(x3::_attr(context)); };
}

/// The same, to the end of a member that is a vector.
template <typename Member>
constexpr auto append(Member member) {
  return [member](auto& context) {
    (x3::_val(context).*member).push_back(std::move(x3::_attr(context)));
  };
}

inline constexpr auto ascend = [](auto& context) { --x3::get<State>(context).depth; };

inline constexpr Blanks<true> blanks;
inline constexpr Blanks<false> blanks_in_line;

/// Starts at the next token, wherever that is, and stays on its line.
template <typename Subject>
constexpr auto on_one_line(const Subject& subject) {
  return x3::eps >> x3::skip(blanks_in_line)[subject];
}

inline constexpr Character<is_digit> digit;
inline constexpr Character<is_letter> letter;
inline constexpr Character<is_word_character> word_character;

/// A whole word, in any letter case.
constexpr auto keyword(const char* text) {
  return x3::lexeme[x3::no_case[x3::lit(text)] >> !word_character];
}

inline constexpr auto sign = x3::lit('-') | '+';
inline constexpr auto word_text = (letter | '_') >> *word_character;
/// More than is a number, so that a bad one is reported whole.
inline constexpr auto number_text = -sign >> digit >>
                                    -(*(digit | '.') >> (x3::lit('e') | 'E') >> sign) >>
                                    *(word_character | '.' | '#');

inline constexpr auto word = token(word_text);
inline constexpr auto number = token(number_text);

}  // namespace shoal::grammar
