// A header of names, and perhaps `count` and `test`; then a row for each state or each instance.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "litmus/results/reader.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/support/refusal.hpp"

namespace shoal::results {
namespace {

constexpr std::string_view csv_rule =
    "A log is litmus7's histograms, JSON Lines, or CSV with a header such as 0:r0.x,1:r0.x,count.";

/// Takes off one row. A cell that starts with a quote may hold line breaks, if the quote is closed.
Piece take_row(Piece& log, std::string_view separators) {
  const std::string_view text = log.text;
  std::size_t end = 0;
  for (bool at_cell = !text.starts_with('#'); end < text.size() && text[end] != '\n'; ++end) {
    const std::size_t close =
        at_cell && text[end] == '"' ? text.find('"', end + 1) : std::string_view::npos;
    if (close != std::string_view::npos) {
      end = close;  // A doubled quote opens the cell again.
    } else if (!text.starts_with('#') && text[end] != ' ') {
      at_cell = separators.find(text[end]) != std::string_view::npos;
    }
  }
  const Piece row = log.part(0, end);
  log = log.part(std::min(end + 1, text.size()));
  return row;
}

std::vector<Piece> cells_of(Piece line, char separator) {
  std::vector<Piece> cells;
  bool is_quoted = false;
  std::size_t first = 0;
  for (std::size_t at = 0; at <= line.text.size(); ++at) {
    if (at < line.text.size() && line.text[at] == '"') is_quoted = !is_quoted;
    if (at < line.text.size() && (is_quoted || line.text[at] != separator)) continue;
    Piece cell = line.part(first, at - first).trimmed();
    if (cell.text.size() > 1 && cell.text.front() == '"' && cell.text.back() == '"')
      cell = cell.part(1, cell.text.size() - 2).trimmed();
    cells.push_back(cell);
    first = at + 1;
  }
  // A spreadsheet pads every row to the width of the widest.
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  return cells;
}

/// Whether it is shaped like `1:r0.x`, `u0[4]` or `u0.counter`.
bool looks_like_name(Piece cell) {
  const std::string text = resolve::lowered(cell.text);
  const std::size_t digits = text.find_first_of("0123456789");
  const std::size_t after = text.find_first_not_of("0123456789", digits);
  if (digits > 2 || after == std::string::npos || after + 1 == text.size()) return false;
  if (text[after] == ':') return std::isalpha(static_cast<unsigned char>(text[after + 1])) != 0;
  return digits != 0 && (text[after] == '[' || text.substr(after) == ".counter");
}

/// A spreadsheet's #N/A, #DIV/0! or #### stands for a value, and is no comment.
bool is_comment(Piece cell) {
  return cell.text.starts_with('#') &&
         (cell.text == "#" ||
          cell.text.find_first_not_of("#/!?0ABCDEFGHIJKLMNOPQRSTUVWXYZ") != std::string_view::npos);
}

/// Such as `gpu` or `notes`. Every register and word has a number in its name.
bool is_remark(std::string_view heading) {
  return !heading.empty() && heading != "count" && heading != "test" &&
         heading.find_first_of("0123456789") == std::string_view::npos;
}

struct Header {
  char separator;
  std::vector<Piece> cells;
};

/// Passes over a title.
Header take_header(Piece& log) {
  const Position start = log.position;
  while (!log.text.empty()) {
    const Piece line = take_row(log, ",;\t");
    Header best{',', {}};
    for (const char separator : {',', ';', '\t'}) {
      Header header{separator, cells_of(line, separator)};
      if (line.text.find(separator) != std::string_view::npos || separator == ',') {
        if (header.cells.size() >= best.cells.size()) best = std::move(header);
      }
    }
    if (std::any_of(best.cells.begin(), best.cells.end(), looks_like_name)) return best;
  }
  refuse(start, "this file has no histogram, and no header that names a register or a word",
         csv_rule);
}

}  // namespace

std::vector<Section> read_csv(Piece log) {
  const Header header = take_header(log);
  std::vector<std::string> kinds;
  for (const Piece& cell : header.cells) kinds.push_back(resolve::lowered(cell.text));
  std::size_t needed = kinds.size();
  while (is_remark(kinds[needed - 1])) --needed;
  std::vector<Section> sections;
  Pairs pairs;
  while (!log.text.empty()) {
    const Piece line = take_row(log, {&header.separator, 1});
    const std::vector<Piece> cells = cells_of(line, header.separator);
    if (cells.empty() || is_comment(cells.front())) continue;
    if (cells.size() < needed || cells.size() > kinds.size()) {
      refuse(
          line.position,
          fmt::format("this row has {} cells, but the header has {}", cells.size(), kinds.size()),
          "Each row has a value under each name of the header.");
    }
    // Two logs were joined.
    if (std::equal(cells.begin(), cells.end(), header.cells.begin(),
                   [](Piece a, Piece b) { return a.text == b.text; }))
      continue;
    std::uint64_t count = 1;
    std::string_view test;
    pairs.clear();
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (kinds[i] == "count") {
        count = count_of(cells[i]);
      } else if (kinds[i] == "test") {
        test = cells[i].text;
      } else if (!is_remark(kinds[i])) {
        pairs.emplace_back(header.cells[i], value_of(cells[i]));
      }
    }
    add_state(section_for(test, sections), pairs, count, line.position);
  }
  if (sections.empty()) refuse(header.cells.front().position, "this header has no rows", csv_rule);
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (!is_remark(kinds[i])) continue;
    for (Section& section : sections)
      section.remarks.push_back({std::string(header.cells[i].text), header.cells[i].position});
  }
  return sections;
}

}  // namespace shoal::results
