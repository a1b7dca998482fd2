#include "litmus/sm5/resolve/mnemonic.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/sm5/resolve/token.hpp"
#include "model/support/refusal.hpp"
#include "spec/rules.hpp"

namespace shoal::resolve {
namespace {

using spec::Role;
using Uav = spec::SyncOptions::Uav;

/// As RenderDoc, vkd3d and the specification spell some rows.
constexpr std::array<std::pair<std::string_view, std::string_view>, 12> other_names = {{
    {"ld_ms", "ldms"},
    {"ld2dms", "ldms"},
    {"sample_info", "sampleinfo"},
    {"sample_pos", "samplepos"},
    {"emitthencut", "emit_then_cut"},
    {"emitthencut_stream", "emit_then_cut_stream"},
    {"check_access_mapped", "check_access_fully_mapped"},
    {"debugbreak", "debug_break"},
    {"dsx", "deriv_rtx"},
    {"dsy", "deriv_rty"},
    {"continuep", "continuec"},
    {"breakp", "breakc"},
}};

const spec::Instruction* find_row(std::string_view name) {
  if (const spec::Instruction* row = spec::find_instruction(name)) return row;
  for (const auto& [other, usual] : other_names) {
    if (name == other) return spec::find_instruction(usual);
  }
  return nullptr;
}

bool has(const spec::Instruction& row, Role role) {
  return std::count(row.operands.begin(), row.operands.end(), role) != 0;
}

bool is_indexable(const spec::Instruction& row) {
  return has(row, Role::ViewToRead) || has(row, Role::Texture);
}

/// Takes one suffix off the name. False if the row has none that fits.
bool take_suffix(std::string_view& rest, Instruction& instruction) {
  const spec::Instruction& row = *instruction.row;
  const auto take = [&](std::string_view suffix, auto& target, auto value) {
    if (rest.substr(0, rest.find('_', 1)) != suffix) return false;
    rest.remove_prefix(suffix.size());
    target = value;
    return true;
  };
  bool ignored = false;
  if (row.form == spec::Form::Sync) {
    // 3DMigoto takes the bit of _ugroup for that of _sat, and prints both.
    spec::SyncOptions& sync = instruction.sync;
    return take("_sat", ignored, true) || take("_g", sync.shared, true) ||
           take("_t", sync.threads, true) || take("_uglobal", sync.uav, Uav::Global) ||
           take("_ugroup", sync.uav, std::max(sync.uav, Uav::Group));
  }
  for (const Keyword& type : keywords::result_types(row.name)) {
    if (take(lowered(type.name), instruction.result_type, static_cast<std::uint8_t>(type.value)))
      return true;
  }
  return (has(row, Role::Result) && take("_sat", instruction.saturate, true)) ||
         (is_indexable(row) &&
          (take("_indexable", ignored, true) || take("_aoffimmi", ignored, true)));
}

/// The row is the longest start of the name that is one, so that round_z is not a test.
bool decode(std::string_view name, Instruction& instruction) {
  std::size_t length = name.size();
  while ((instruction.row = find_row(name.substr(0, length))) == nullptr) {
    length = length == 0 ? std::string_view::npos : name.rfind('_', length - 1);
    if (length == std::string_view::npos) return false;
  }
  std::string_view rest = name.substr(length);
  instruction.on_nonzero = rest == "_nz";
  if (has(*instruction.row, Role::Test)) return rest == "_nz" || rest == "_z";
  while (!rest.empty()) {
    if (!take_suffix(rest, instruction)) return false;
  }
  return true;
}

std::vector<std::string> mnemonics() {
  std::vector<std::string> all;
  for (const spec::Instruction& row : spec::instructions()) {
    std::vector<std::string_view> suffixes = {""};
    if (row.type == spec::Type::Float) suffixes = {"", "_sat"};
    if (has(row, Role::Test)) suffixes = {"_nz", "_z"};
    if (is_indexable(row)) suffixes = {"", "_indexable"};
    if (row.form == spec::Form::Sync) {
      suffixes = {"_uglobal",  "_uglobal_t", "_uglobal_g",  "_uglobal_g_t", "_ugroup",
                  "_ugroup_t", "_ugroup_g",  "_ugroup_g_t", "_g",           "_g_t"};
    }
    for (const std::string_view suffix : suffixes) all.push_back(std::string(row.name) += suffix);
  }
  return all;
}

[[noreturn]] void refuse_mnemonic(const Token& mnemonic) {
  const std::string name = lowered(mnemonic.text);
  if (name.starts_with("dcl_")) {
    refuse(mnemonic.position, "a declaration cannot stand in a column",
           "Declarations go in the set-up block.");
  }
  if (const spec::Instruction* row = find_row(name)) {
    refuse(mnemonic.position, fmt::format("'{0}' needs a test: '{0}_z' or '{0}_nz'", row->name),
           "The suffix says whether the instruction acts on zero or on anything else.");
  }
  refuse_unknown(mnemonic, "instruction", mnemonics(),
                 "The instructions are those of Shader Models 4 and 5, as fxc prints them.");
}

std::array<std::int32_t, 3> offsets(const std::vector<Token>& items) {
  std::array<std::int32_t, 3> result{};
  for (std::size_t i = 0; i < items.size(); ++i) {
    const auto offset = static_cast<std::int32_t>(word(items[i]));
    if (i == result.size() || offset < -8 || offset > 7) {
      refuse(items[i].position, "this cannot be an offset",
             "There are up to three offsets, each from -8 to 7 (D3D11.3 22.4.6).");
    }
    result.at(i) = offset;
  }
  return result;
}

Word stride(const Token& item) {
  constexpr std::string_view key = "stride=";
  const Token number{item.text.substr(std::min(key.size(), item.text.size())), item.position};
  if (!item.text.starts_with(key) || natural(number) > spec::max_stride) {
    refuse(item.position, "this is not a stride", "It is written (structured_buffer, stride=16).");
  }
  return natural(number);
}

void annotate(const syntax::Annotation& annotation, Instruction& instruction) {
  if (!is_indexable(*instruction.row)) {
    refuse(annotation.open.position,
           fmt::format("{} takes nothing in parentheses", instruction.row->name),
           "Only what reads a view names its kind and types after the mnemonic.");
  }
  const std::vector<Token>& items = annotation.items;
  if (is_number(items.front())) {
    instruction.offsets = offsets(items);
    return;
  }
  if (!instruction.note) instruction.note.emplace();
  if (find_keyword(items.front(), keywords::types) != nullptr) {
    instruction.note->types = types(annotation);
    return;
  }
  instruction.note->dimension = keyword(items.front(), keywords::dimensions, "kind of view");
  if (items.size() > 1) instruction.note->stride = stride(items.back());
}

}  // namespace

Instruction mnemonic(const syntax::Statement& statement) {
  Instruction result{.position = statement.mnemonic.position};
  if (!decode(lowered(statement.mnemonic.text) + lowered(statement.suffix.text), result))
    refuse_mnemonic(statement.mnemonic);
  for (const syntax::Annotation& annotation : statement.annotations) annotate(annotation, result);
  if (statement.precise) result.precise = components(statement.precise_components).mask();
  return result;
}

}  // namespace shoal::resolve
