#include "litmus/sm5/edit/statements.hpp"

#include <algorithm>
#include <cctype>

namespace shoal::edit {
namespace {

bool is_in_name(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

std::vector<std::string_view> names_in(std::string_view text) {
  std::vector<std::string_view> names;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t start = at;
    while (at < text.size() && is_in_name(text[at])) ++at;
    if (at != start) names.push_back(text.substr(start, at - start));
  }
  return names;
}

std::string code_alone(std::string_view text) {
  std::string bare(text);
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::size_t end = at;
    if (text[at] == '#' || text.substr(at, 2) == "//") {
      do {
        end = std::min(text.find('\n', end + 1), text.size());
      } while (end < text.size() && text[at] == '#' && text[end - 1] == '\\');
    } else if (text.substr(at, 2) == "/*") {
      end = std::min(text.find("*/", at + 2), text.size() - 2) + 2;
    } else if (text[at] == '"') {
      end = std::min(text.find_first_of("\"\n", at + 1), text.size() - 1) + 1;
    }
    if (end == at) continue;
    std::fill_n(bare.begin() + static_cast<std::ptrdiff_t>(at), end - at, ' ');
    at = end - 1;
  }
  return bare;
}

/// Without the attributes that it starts with, such as [unroll].
std::string_view after_attributes(std::string_view text) {
  while (text.starts_with('[')) {
    text.remove_prefix(std::min(text.find(']'), text.size()));
    text.remove_prefix(std::min(text.find_first_not_of("] \t\n"), text.size()));
  }
  return text;
}

/// The name before the parameters, if this is the head of a function.
std::string function_name(std::string_view head) {
  head = after_attributes(head);
  const std::vector<std::string_view> all = names_in(head);
  const auto keyword = std::find(all.begin(), all.end(), "fn");
  if (keyword != all.end() && keyword + 1 != all.end()) return std::string(keyword[1]);
  if (head.find('(') == std::string_view::npos) return "";
  const std::vector<std::string_view> names = names_in(head.substr(0, head.find('(')));
  // Not so `layout(...) buffer B {` or `cbuffer C : register(b0) {`.
  return names.size() < 2 || names.back() == "register" ? "" : std::string(names.back());
}

}  // namespace

Statements::Statements(std::string_view text) : bare_(code_alone(text)) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n') lines_.push_back(at + 1);
  }
  std::size_t brackets = 0;
  std::size_t depth = 0;  // Of braces, within a function.
  std::size_t start = 0;
  char last = ' ';
  for (std::size_t at = 0; at < bare_.size(); ++at) {
    const char c = bare_[at];
    if (c == '(' || (c == '{' && (brackets != 0 || last == '='))) {
      ++brackets;
    } else if (brackets != 0) {
      if (c == ')' || c == '}') --brackets;
    } else if (c == ';' || c == '{' || c == '}') {
      add(start, at + 1, depth == 0 ? 0 : functions_.size());
      if (c == '{' && depth == 0) {
        std::string name = function_name(text_of(statements_.back()));
        depth = name.empty() ? 0 : 1;
        if (depth != 0) functions_.push_back(std::move(name));
      } else if (c != ';' && depth != 0) {
        depth = c == '{' ? depth + 1 : depth - 1;
      }
      start = at + 1;
    }
    if (std::isspace(static_cast<unsigned char>(c)) == 0) last = c;
  }
}

void Statements::add(std::size_t start, std::size_t end, std::size_t function) {
  Statement statement{bare_.find_first_not_of(" \t\n", start), end, function};
  const std::string_view text = after_attributes(text_of(statement));
  const std::vector<std::string_view> names = names_in(text);
  const std::string_view first = names.empty() ? "" : names.front();
  const bool ends_do = first == "while" && text.ends_with(");") && !statements_.empty() &&
                       text_of(statements_.back()) == "}";
  statement.is_loop = first == "for" || first == "while" || first == "do" || first == "loop";
  statement.can_follow = function != 0 && !names.empty() && !ends_do && first != "else" &&
                         first != "case" && first != "default" && first != "continuing";
  statements_.push_back(statement);
}

std::string_view Statements::text_of(const Statement& statement) const {
  return std::string_view(bare_).substr(statement.start, statement.end - statement.start);
}

const Statement* Statements::at(Origin origin) const {
  if (origin.line == 0 || origin.line > lines_.size()) return nullptr;
  const std::size_t offset = lines_[origin.line - 1] + origin.column - 1;
  const auto found =
      std::partition_point(statements_.begin(), statements_.end(),
                           [&](const Statement& each) { return each.end <= offset; });
  return found == statements_.end() ? nullptr : &*found;
}

const Statement* Statements::declaration(std::string_view name, std::string_view prefix) const {
  for (const Statement& statement : statements_) {
    const std::vector<std::string_view> names = names_in(text_of(statement));
    if (statement.function == 0 && text_of(statement).starts_with(prefix) &&
        std::count(names.begin(), names.end(), name) != 0 && text_of(statement).ends_with(';')) {
      return &statement;
    }
  }
  return nullptr;
}

bool Statements::calls(const Statement& statement, const Statements& other) const {
  const std::vector<std::string_view> names = names_in(text_of(statement));
  return std::find_first_of(names.begin(), names.end(), other.functions_.begin(),
                            other.functions_.end()) != names.end();
}

Origin Statements::origin_of(std::size_t offset) const {
  const auto next = std::upper_bound(lines_.begin(), lines_.end(), offset);
  return {0, static_cast<std::uint32_t>(next - lines_.begin()),
          static_cast<std::uint32_t>(offset - next[-1] + 1)};
}

}  // namespace shoal::edit
