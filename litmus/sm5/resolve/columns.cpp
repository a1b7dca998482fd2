#include "litmus/sm5/resolve/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <set>

#include "litmus/io/limits.hpp"
#include "litmus/sm5/resolve/instruction.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

constexpr std::string_view head_rule =
    "Columns are headed P0, P1 and so on, each perhaps with '@group N' or '@helper'.";

/// Marks the column as a helper if it is one, and returns the group that it asks for.
std::optional<std::uint32_t> read_marks(const syntax::Head& head, Column& column) {
  constexpr std::array<std::string_view, 2> marks = {"group", "helper"};
  std::optional<std::uint32_t> group;
  for (const syntax::Mark& mark : head.marks) {
    const bool is_group = one_of(mark.name, marks, "mark", head_rule) == 0;
    if (is_group != static_cast<bool>(mark.number)) {
      refuse(mark.name.position, is_group ? "'@group' needs a number" : "'@helper' takes no number",
             head_rule);
    }
    if (is_group ? group.has_value() : column.helper) {
      refuse(mark.name.position, "this column already has this mark", head_rule);
    }
    if (is_group) {
      group = natural(mark.number);
    } else {
      column.helper = true;
    }
  }
  return group;
}

std::vector<Column> headed_columns(std::span<const syntax::Head> heads) {
  if (heads.size() > max_columns) {
    refuse(heads[max_columns].name.position, "these are too many columns",
           fmt::format("A test has at most {} columns.", max_columns));
  }
  std::vector<Column> result(heads.size());
  std::set<std::uint32_t> taken;
  std::vector<std::uint32_t> loners;
  for (std::uint32_t i = 0; i < heads.size(); ++i) {
    const Token& name = heads[i].name;
    if (name.text.substr(1) != std::to_string(i)) {
      refuse(name.position, fmt::format("expected 'P{}', but found '{}'", i, name.text), head_rule);
    }
    result[i].position = name.position;
    if (const auto group = read_marks(heads[i], result[i])) {
      result[i].group = *group;
      taken.insert(*group);
    } else {
      loners.push_back(i);
    }
  }
  for (const std::uint32_t i : loners) {
    result[i].group = i;
    while (!taken.insert(result[i].group).second) ++result[i].group;
  }
  return result;
}

bool is_blank(const syntax::Row& row) {
  return std::all_of(row.cells.begin(), row.cells.end(),
                     [](const syntax::Statement& cell) { return !cell.mnemonic; });
}

[[noreturn]] void refuse_width(const syntax::Row& row, std::size_t width) {
  const auto first = std::find_if(row.cells.begin(), row.cells.end(),
                                  [](const syntax::Statement& cell) { return !!cell.mnemonic; });
  const std::size_t cells = row.cells.size();
  refuse(first->mnemonic.position,
         fmt::format("this row has {} cell{}, but the heads have {}", cells, cells == 1 ? "" : "s",
                     width),
         "A row has one cell for each column, perhaps empty, and ends in a semicolon.");
}

}  // namespace

std::vector<Column> columns(std::span<const syntax::Head> heads,
                            std::span<const syntax::Row> rows) {
  std::vector<Column> result = headed_columns(heads);
  for (const syntax::Row& row : rows) {
    if (is_blank(row)) continue;
    if (row.cells.size() != result.size()) refuse_width(row, result.size());
    for (std::size_t i = 0; i < result.size(); ++i) {
      if (row.cells[i].mnemonic) result[i].code.push_back(instruction(row.cells[i]));
    }
  }
  return result;
}

}  // namespace shoal::resolve
