#include "litmus/report/reference.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "litmus/report/explanation/parts.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/support/diagnostic.hpp"
#include "spec/entry.hpp"
#include "spec/intrinsics.hpp"

namespace shoal {
namespace {

using TableRows = std::vector<const spec::Instruction*>;

TableRows all_rows() {
  TableRows rows;
  for (const auto table : {spec::instructions(), spec::later_instructions()}) {
    for (const spec::Instruction& row : table) rows.push_back(&row);
  }
  return rows;
}

constexpr std::string_view reference_preface = R"(# Instructions

This page is the output of `shoal spec --markdown`, which reads the table that the parser and the
engines read. Sections are those of the Direct3D 11.3 Functional Specification.

Words are 32 bits and arithmetic wraps. An operator is unsigned, unless it ends in `s` for signed or
`f` for float. A comparison gives all ones or 0, a shift uses the low five bits of its count, and a
division by 0 gives all ones. An undefined operand makes the result undefined.

)";

bool is_suffix(std::string_view suffix, const spec::Instruction& row) {
  const auto is_among = [&](std::initializer_list<std::string_view> all) {
    return std::find(all.begin(), all.end(), suffix) != all.end();
  };
  if (row.form == spec::Form::Sync) return is_among({"_uglobal", "_ugroup", "_g", "_t"});
  return is_among({"_z", "_nz", "_sat", "_indexable", "_aoffimmi", "_uint", "_rcpfloat"});
}

TableRows rows_named(const std::string& written) {
  const std::string name = resolve::lowered(written);
  std::vector<std::string> suffixes;
  for (std::string stem = name; !stem.empty();) {
    const spec::Instruction* row = spec::find_any_instruction(stem);
    if (row != nullptr && std::all_of(suffixes.begin(), suffixes.end(),
                                      [&](const auto& suffix) { return is_suffix(suffix, *row); }))
      return {row};
    const std::size_t cut = stem.find('_') == std::string::npos ? 0 : stem.rfind('_');
    suffixes.push_back(stem.substr(cut));
    stem.resize(cut);
  }
  TableRows rows;
  std::vector<std::string> known;
  for (const spec::Instruction* each : all_rows()) {
    const spec::Instruction& row = *each;
    known.emplace_back(row.name);
    for (const std::string& line : spec::intrinsics_of(row)) {
      const std::string word = resolve::lowered(line.substr(0, line.find_first_of(" ,")));
      if (word == name || (row.form == spec::Form::Sync && word + "withgroupsync" == name))
        rows.push_back(&row);
    }
  }
  if (!rows.empty()) return rows;
  throw std::invalid_argument(
      fmt::format("there is no instruction '{:.40}'{}", written, suggestion(name, known)));
}

std::string entry_as_text(const spec::Instruction& row) {
  std::string text = std::string(row.name) + "\n";
  for (auto [title, lines] : spec::entry_of(row)) {
    for (const std::string& line : lines) {
      const char* indent = "";
      for (const std::string& part : explanation::wrap(line, 80)) {
        text += fmt::format("  {:15}{}{}\n", title, indent, part);
        title = "";
        indent = "  ";
      }
    }
  }
  return text;
}

/// The table's words have no character that JSON must escape, but for the quotation mark.
std::string entry_as_json(const spec::Instruction& row) {
  std::string text = fmt::format(R"({{"name":"{}")", row.name);
  for (const auto& [title, lines] : spec::entry_of(row)) {
    text += fmt::format(R"(,"{}":[)", resolve::lowered(title));
    for (const std::string& line : lines) {
      text += '"';
      for (const char c : line) text += c == '"' ? "\\\"" : std::string(1, c);
      text += "\",";
    }
    text.back() = ']';
  }
  return text + "}\n";
}

std::string reference_index(const TableRows& rows, ReferenceFormat format) {
  std::string text;
  for (const spec::Instruction* row : rows) {
    text += format == ReferenceFormat::Text
                ? fmt::format("{:9} {}\n", row->section, spec::syntax_of(*row))
                : fmt::format("[`{0}`](#{0})\n", row->name);
  }
  return text;
}

}  // namespace

std::string format_reference(std::span<const std::string> names, ReferenceFormat format) {
  using enum ReferenceFormat;
  TableRows rows;
  std::string text;
  for (const std::string& name : names) {
    for (const spec::Instruction* row : rows_named(name)) rows.push_back(row);
  }
  if (names.empty()) {
    rows = all_rows();
    if (format == Text) return reference_index(rows, format);
    if (format == Markdown) text = std::string(reference_preface) + reference_index(rows, format);
  }
  for (const spec::Instruction* row : rows) {
    if (format != Json && !text.empty()) text += "\n";
    const std::string entry = format == Json ? entry_as_json(*row) : entry_as_text(*row);
    text += format != Markdown ? entry
                               : fmt::format("## {}\n\n```\n{}```\n", row->name,
                                             entry.substr(entry.find('\n') + 1));
  }
  return text;
}

}  // namespace shoal
