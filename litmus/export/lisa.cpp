#include "litmus/export/lisa.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/export/lisa_names.hpp"
#include "model/support/refusal.hpp"

namespace shoal {
namespace lisa {
namespace {

std::string proposition(const Formula& formula, const std::vector<std::string>& names,
                        Position position) {
  using enum Formula::Kind;
  const auto part = [&](const Formula& inner) {
    const std::string text = proposition(inner, names, position);
    return inner.parts.size() > 1 ? "(" + text + ")" : text;
  };
  if (formula.kind == Not) return "~(" + proposition(formula.parts[0], names, position) + ")";
  if (formula.kind == All || formula.kind == Some) {
    if (formula.parts.empty()) return formula.kind == All ? "true" : "false";
    std::string text = part(formula.parts[0]);
    for (std::size_t i = 1; i < formula.parts.size(); ++i)
      text += (formula.kind == All ? " /\\ " : " \\/ ") + part(formula.parts[i]);
    return text;
  }
  if (formula.kind != Compare || formula.comparison > Comparison::NotEqual ||
      formula.sides[0].index() == formula.sides[1].index()) {
    refuse(position, "LISA cannot say this test's condition",
           "It has only = and != between a name and a number.");
  }
  const std::size_t named = std::holds_alternative<NameId>(formula.sides[0]) ? 0 : 1;
  const std::string text = names[std::get<NameId>(formula.sides[named]).index] + "=" +
                           number(std::get<Word>(formula.sides[1 - named]));
  return formula.comparison == Comparison::Equal ? text : "~(" + text + ")";
}

std::string question_of(const Test& test, Names& names) {
  const Position position = test.columns.back().position;
  std::vector<std::string> spelt;
  for (const Referent& referent : test.referents) {
    const std::vector<View>& views = test.declarations.views;
    if (const auto* name = std::get_if<RegisterName>(&referent)) {
      spelt.push_back(
          fmt::format("{}:{}", name->invocation, names.of_register(name->number, name->component)));
    } else if (const auto* word = std::get_if<WordName>(&referent)) {
      spelt.push_back(
          names.of_word(views[word->view], word->invocation, word->address, 0, position));
    } else {
      spelt.push_back(names.of_counter(views[std::get<CounterName>(referent).view]));
    }
  }
  const Question& question = test.question;
  std::string text = "locations [";
  for (std::size_t i = 0; i < question.listed; ++i) text += (i == 0 ? "" : " ") + spelt[i] + ";";
  text += "]\n";
  if (question.filter) text += "filter (" + proposition(*question.filter, spelt, position) + ")\n";
  constexpr std::array quantifiers = {"exists", "~exists", "forall"};
  return fmt::format("{}{} ({})\n", text,
                     quantifiers.at(static_cast<std::size_t>(question.quantifier)),
                     proposition(question.condition, spelt, position));
}

std::string table_of(std::vector<std::vector<std::string>> columns) {
  std::size_t rows = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    columns[i].insert(columns[i].begin(), fmt::format("P{}", i));
    rows = std::max(rows, columns[i].size());
  }
  std::vector<std::string> lines(rows);
  for (std::vector<std::string>& cells : columns) {
    std::size_t width = 0;
    for (const std::string& cell : cells) width = std::max(width, cell.size());
    cells.resize(rows);
    for (std::size_t row = 0; row < rows; ++row)
      lines[row] +=
          fmt::format(" {:{}} {}", cells[row], width, &cells == &columns.back() ? ";\n" : "|");
  }
  std::string text;
  for (const std::string& line : lines) text += line;
  return text;
}

std::string text_of(const Test& test) {
  if (test.dispatch)
    refuse(test.dispatch->position, "LISA has no dispatches", "Write the test in columns.");
  Names names(test);
  std::vector<std::vector<std::string>> columns;
  std::map<std::uint32_t, std::string> groups;
  for (std::uint32_t i = 0; i < test.columns.size(); ++i) {
    columns.push_back(cells_of(test, i, names));
    groups[test.columns[i].group] += fmt::format(" P{}", i);
  }
  std::string scopes;
  for (const auto& [group, members] : groups) scopes += " (group" + members + ")";
  const std::string question = question_of(test, names);
  std::string start;
  for (const auto& [name, value] : names.first_values())
    start += fmt::format("{}={};\n", name, number(value));
  for (const auto& [name, value] : test.settings)
    start += fmt::format("{}:{}={};\n", name.invocation,
                         names.of_register(name.number, name.component), number(value));
  return fmt::format("LISA {}\n{{\n{}}}\n{}scopes: (device{})\n{}", test.name, start,
                     table_of(columns), scopes, question);
}

}  // namespace
}  // namespace lisa

std::string format_lisa(const Test& test) {
  return within(*test.source, [&] { return lisa::text_of(test); });
}

}  // namespace shoal
