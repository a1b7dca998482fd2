#include "litmus/generate/instructions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "spec/instruction.hpp"

namespace shoal::generate {
namespace {

constexpr Word view_words = 8;
/// What each word holds, and the operand that meets it. Two invocations conflict for the last.
constexpr std::array<std::pair<Word, Word>, view_words> edge_values = {{
    {0, all_ones},
    {all_ones, 1},
    {sign_bit - 1, sign_bit},
    {sign_bit, sign_bit - 1},
    {1, 0},
    {sign_bit, sign_bit},
    {0x0ff00ff0, 0x00ffff00},
    {6, 3},
}};

struct ViewKind {
  std::string_view name;
  std::string_view declaration;  // {0} is the type of an element.
  std::string_view layout;       // As the names of its load and its store end.
  std::array<Word, 3> extent;    // Of each component of an address; 0 if it has none.
  std::array<Word, 3> units;

  [[nodiscard]] bool is_shared() const { return name.starts_with("tgsm"); }
  [[nodiscard]] std::string_view view() const { return is_shared() ? "g0" : "u0"; }

  /// The word after the last is out of bounds in its first component.
  [[nodiscard]] std::vector<std::string> address(Word word) const {
    std::vector<std::string> parts;
    for (std::size_t i = 0, rest = word; i < extent.size() && extent[i] != 0; rest /= extent[i++])
      parts.push_back(
          std::to_string(units[i] * (word == view_words && i == 0 ? extent[0] : rest % extent[i])));
    if (word == view_words) std::fill(parts.begin() + 1, parts.end(), "0");
    return parts;
  }

  [[nodiscard]] std::string operand(Word word) const {
    std::vector<std::string> parts = address(word);
    if (parts.size() > 1) parts.resize(4, "0");
    return "l(" + joined(parts, ", ") + ")";
  }

  /// As a load or a store takes it.
  [[nodiscard]] std::string operands(Word word) const {
    return layout == "structured" ? "l(" + joined(address(word), "), l(") + ")" : operand(word);
  }
};

constexpr auto view_kinds = std::to_array<ViewKind>({
    {"raw", "dcl_uav_raw u0", "raw", {8}, {4}},
    {"structured", "dcl_uav_structured u0, 8", "structured", {4, 2}, {1, 4}},
    {"buffer", "dcl_uav_typed_buffer ({0},{0},{0},{0}) u0", "uav_typed", {8}, {1}},
    {"texture1d", "dcl_uav_typed_texture1d ({0},{0},{0},{0}) u0", "uav_typed", {8}, {1}},
    {"texture1darray",
     "dcl_uav_typed_texture1darray ({0},{0},{0},{0}) u0",
     "uav_typed",
     {4, 2},
     {1, 1}},
    {"texture2d", "dcl_uav_typed_texture2d ({0},{0},{0},{0}) u0", "uav_typed", {4, 2}, {1, 1}},
    {"texture2darray",
     "dcl_uav_typed_texture2darray ({0},{0},{0},{0}) u0",
     "uav_typed",
     {2, 2, 2},
     {1, 1, 1}},
    {"texture3d",
     "dcl_uav_typed_texture3d ({0},{0},{0},{0}) u0",
     "uav_typed",
     {2, 2, 2},
     {1, 1, 1}},
    {"tgsm-raw", "dcl_tgsm_raw g0, 32", "raw", {8}, {4}},
    {"tgsm-structured", "dcl_tgsm_structured g0, 8, 4", "structured", {4, 2}, {1, 4}},
});

Draft draft_on(const ViewKind& kind, std::string_view instruction, bool is_signed) {
  Draft draft{fmt::format("{}+{}", instruction, kind.name), ""};
  draft.setup.push_back(fmt::format(fmt::runtime(kind.declaration), is_signed ? "sint" : "uint"));
  const std::size_t dimensions = kind.address(0).size();
  std::vector<std::string> words(view_words);
  for (Word word = 0; word < view_words; ++word) {
    // A structure's fields lie side by side, and a texture goes row by row.
    const Word index = kind.layout == "structured" ? word % 4 * 2 + word / 4 : word;
    words[index] = fmt::format("{:#x}", edge_values[word].first);
  }
  draft.setup.push_back(fmt::format("{} = [{}]", kind.view(), joined(words, ", ")));
  if (kind.layout == "uav_typed" && dimensions > 1)
    draft.setup.emplace_back(dimensions == 2 ? "u0.size = 4, 2" : "u0.size = 2, 2, 2");
  draft.columns = {{"P0@group 0"}};
  draft.locations = {kind.is_shared() ? "0:g0" : "u0"};
  return draft;
}

void add_atomic(Draft& draft, std::size_t column, const spec::Instruction& row,
                const ViewKind& kind, Word word, Word operand) {
  std::vector<std::string>& code = draft.columns[column].code;
  std::vector<std::string> operands = {std::string(kind.view()), kind.operand(word)};
  if (std::count(row.operands.begin(), row.operands.end(), spec::Role::Scalar) == 2)
    operands.push_back(
        fmt::format("l({:#x})", word % 2 == 1 ? edge_values.at(word).first : operand));
  operands.push_back(fmt::format("l({:#x})", operand));
  if (row.operands.front() == spec::Role::ScalarResult) {
    operands.insert(operands.begin(), fmt::format("r{}.x", code.size()));
    // Out of bounds, the result is undefined.
    if (word < view_words)
      draft.locations.push_back(fmt::format("{}:{}", column, operands.front()));
  }
  code.push_back(fmt::format("{} {}", row.name, joined(operands, ", ")));
}

Draft atomic_draft(const spec::Instruction& row, const ViewKind& kind) {
  Draft draft = draft_on(kind, row.name, row.type == spec::Type::Signed);
  draft.description = "At its edge values, and twice on one word";
  for (Word word = 0; word < view_words; ++word)
    add_atomic(draft, 0, row, kind, word, edge_values[word].second);
  if (!kind.is_shared()) add_atomic(draft, 0, row, kind, view_words, 5);
  draft.columns.push_back({kind.is_shared() ? "P1@group 0" : "P1@group 1"});
  add_atomic(draft, 1, row, kind, view_words - 1, 12);
  return draft;
}

Draft load_store_draft(const ViewKind& kind) {
  Draft draft = draft_on(kind, "ld+store", false);
  draft.description = "Each word is loaded and then stored to";
  const char* mask = kind.layout == "uav_typed" ? "xyzw" : "x";
  for (Word word = 0; word < view_words + (kind.is_shared() ? 0 : 1); ++word) {
    std::vector<std::string>& code = draft.columns[0].code;
    code.push_back(fmt::format("ld_{} r{}.x, {}, {}.xxxx", kind.layout, word, kind.operands(word),
                               kind.view()));
    code.push_back(fmt::format("store_{} {}.{}, {}, l({:#x})", kind.layout, kind.view(), mask,
                               kind.operands(word), edge_values[word % view_words].second));
    draft.locations.push_back(fmt::format("0:r{}.x", word));
  }
  return draft;
}

Draft counter_draft(const spec::Instruction& row, const std::string& flag) {
  const std::string code = fmt::format("{} r0.x, u0", row.name);
  return {fmt::format("{}+structured{}", row.name, flag),
          "Twice on one counter, which wraps",
          {},
          {"dcl_uav_structured" + flag + " u0, 4", "u0 = [0]",
           row.returns_new_value ? "u0.counter = 1" : "u0.counter = 0xffffffff"},
          {{"P0@group 0", {code}}, {"P1@group 1", {code}}},
          {"0:r0.x", "1:r0.x", "u0.counter"}};
}

Draft inactive_draft(const spec::Instruction& row) {
  Draft draft = draft_on(view_kinds[0], row.name, false);
  draft.name += "+inactive";
  draft.description = "A helper and a discarded pixel change no memory";
  draft.setup.insert(draft.setup.begin(), "ps_5_0");
  draft.columns = {{"P0@helper"}, {"P1", {"discard_nz l(1)"}}};
  for (const Word word : {1U, 2U, 3U}) {
    add_atomic(draft, 0, row, view_kinds[0], word, edge_values[word].second);
    add_atomic(draft, 1, row, view_kinds[0], word + 4, edge_values[word + 4].second);
  }
  draft.locations.resize(1);
  return draft;
}

}  // namespace

std::vector<Draft> instruction_drafts() {
  std::vector<Draft> drafts;
  for (const ViewKind& kind : view_kinds) drafts.push_back(load_store_draft(kind));
  for (const spec::Instruction& row : spec::instructions()) {
    if (row.form == spec::Form::Counter) {
      drafts.push_back(counter_draft(row, ""));
      drafts.push_back(counter_draft(row, "_opc"));
    }
    if (row.form != spec::Form::Atomic) continue;
    for (const ViewKind& kind : view_kinds) drafts.push_back(atomic_draft(row, kind));
    drafts.push_back(inactive_draft(row));
  }
  return drafts;
}

}  // namespace shoal::generate
