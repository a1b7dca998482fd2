#include "model/sm5/lower/source.hpp"

#include "model/sm5/lower/addressing.hpp"
#include "model/sm5/lower/open.hpp"

namespace shoal::lowering {
namespace {

SourceInstruction::Kind kind_of_row(const spec::Instruction& row) {
  using Kind = SourceInstruction::Kind;
  switch (row.form) {
    case spec::Form::Compute: return Kind::Arithmetic;
    case spec::Form::Load: return Kind::Load;
    case spec::Form::Store: return Kind::Store;
    case spec::Form::Atomic:
      return row.name.starts_with("imm_atomic_exch") ? Kind::Exchange : Kind::Atomic;
    case spec::Form::Counter: return Kind::Counter;
    case spec::Form::Sync: return Kind::Sync;
    default: return Kind::Other;
  }
}

Place<Word> immediate_address(const Instruction& instruction, const View& view) {
  Place<Word> address{};
  std::size_t part = 0;
  for (std::size_t i = 0; i < instruction.operands.size(); ++i) {
    const Operand& operand = instruction.operands[i];
    const spec::Role role = instruction.row->operands[i];
    if (role != spec::Role::Address && role != spec::Role::Index) continue;
    const std::size_t parts = role == spec::Role::Index ? 1 : view.dimensions();
    for (Component c = 0; c < parts && part < address.size(); ++c)
      address[part++] = operand.parts.empty() ? operand.immediate[operand.components.pick(c)]
                                              : operand.parts[c].immediate[0];
  }
  return address;
}

std::vector<SourceInstruction> source_of_each(const Code& code, const Declarations& declarations) {
  std::vector<SourceInstruction> all;
  all.reserve(code.size());
  for (const Instruction& instruction : code) {
    SourceInstruction& each = all.emplace_back();
    each.position = instruction.position;
    each.file = instruction.origin.file;
    each.line = instruction.origin.line;
    each.column = instruction.origin.column;
    each.kind = kind_of_row(*instruction.row);
    each.sync = instruction.sync;
    if (const Operand* view = instruction.view())
      each.memory = declarations.find_view(view->file, view->number);
    if (each.memory)
      each.address = immediate_address(instruction, declarations.views[*each.memory]);
  }
  return all;
}

/// Undoes `locate`.
std::vector<Selector> selectors_of(const View& view) {
  using Style = Selector::Style;
  const bool is_sized = size_of(view).has_value();
  switch (view.layout) {
    case View::Layout::Raw: return {{.scale = 4}};
    case View::Layout::Structured:
      if (!is_sized) return {{}, {.part = 1, .scale = 4}};
      return {{.divisor = view.stride / 4}, {.modulus = view.stride / 4, .scale = 4}};
    case View::Layout::Constants:
      return {{.divisor = 4},
              {.style = Style::Member, .modulus = 4, .members = {"x", "y", "z", "w"}}};
    case View::Layout::Typed: break;
  }
  const auto [width, height, depth] = view.extent;
  const Word levels = view.file == RegisterFile::Resource ? Word{1} << mip_shift : 0;
  std::vector<Selector> selectors = {{}, {.part = 1}, {.part = 2, .modulus = levels}};
  if (is_sized && view.dimensions() > 1) {
    selectors = {{.modulus = width},
                 {.divisor = width, .modulus = height},
                 {.divisor = std::uint64_t{width} * height}};
  }
  selectors.resize(view.dimensions());
  if (levels != 0) selectors.insert(selectors.begin(), {Style::Level, 2, levels});
  return selectors;
}

}  // namespace

SourceMap source_map_of(const Test& test) {
  SourceMap map{.files = {test.dispatch ? test.dispatch->source : test.source}};
  if (test.declarations.is_kernel()) map.files = test.declarations.files;
  map.language = test.declarations.language;
  if (test.dispatch) map.routines.push_back(source_of_each(test.dispatch->code, test.declarations));
  for (const Column& column : test.columns)
    map.routines.push_back(source_of_each(column.code, test.declarations));
  map.memories.reserve(2 * test.declarations.views.size());
  for (const View& view : test.declarations.views) {
    map.memories.push_back({.selectors = selectors_of(view),
                            .type = view.layout == View::Layout::Typed ? nullptr : view.type,
                            .stride = view.layout == View::Layout::Structured ? view.stride : 0,
                            .is_anonymous = view.is_anonymous});
  }
  map.memories.resize(2 * map.memories.size(), {.is_declared = false});
  return map;
}

}  // namespace shoal::lowering
