#include "litmus/sm5/grammar/scan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "model/support/refusal.hpp"

namespace shoal::grammar {
namespace {

std::size_t nested_comment_length(std::string_view text) {
  std::size_t depth = 1;
  for (std::size_t i = 2; i + 1 < text.size(); ++i) {
    const std::string_view rest = text.substr(i);
    if (rest.starts_with("*)")) {
      ++i;
      if (--depth == 0) return i + 1;
    } else if (rest.starts_with("(*") && opens_comment(rest)) {
      ++i;
      ++depth;
    }
  }
  return std::string_view::npos;
}

/// A whole word, or else one character.
std::string_view first_word(std::string_view text) {
  const auto in_word = [](char c) { return is_word_character(c) || (c & 0x80) != 0; };
  const auto length = std::find_if_not(text.begin(), text.end(), in_word) - text.begin();
  return text.substr(0, std::max<std::size_t>(1, static_cast<std::size_t>(length)));
}

std::vector<std::string> split(std::string_view keywords) {
  std::vector<std::string> words;
  while (!keywords.empty()) {
    words.emplace_back(keywords.substr(0, keywords.find(' ')));
    keywords.remove_prefix(words.back().size() + 1);
  }
  return words;
}

}  // namespace

std::size_t comment_length(std::string_view text) {
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  if (text.starts_with("(*")) return nested_comment_length(text);
  const std::size_t end = text.find("*/", 2);
  return end == std::string_view::npos ? end : end + 2;
}

void refuse_unexpected(std::string_view rest, Position position, const Expectation& expected) {
  if (opens_comment(rest)) {
    refuse(position, "this comment is never closed", "'/*' needs a '*/', and '(*' needs a '*)'.");
  }
  const std::string_view word = first_word(rest);
  std::string found = fmt::format("'{}'{}", word, suggestion(word, split(expected.keywords)));
  if (word.empty()) found = "the end of the file";
  if (word == "\n") found = "the end of the line";
  refuse(position, fmt::format("expected {}, but found {}", expected.what, found), expected.rule);
}

}  // namespace shoal::grammar
