#include "model/sm5/lower/open.hpp"

#include <map>
#include <utility>

#include "model/analysis/flow.hpp"
#include "model/ir/verify.hpp"
#include "model/sm5/lower/context.hpp"
#include "model/sm5/lower/source.hpp"

namespace shoal {
namespace {

/// The view whose size an instruction asks for.
std::optional<MemoryId> view_measured(const Test& test, const Instruction& instruction) {
  if (instruction.row->form != spec::Form::Size && instruction.row->name != "resinfo")
    return std::nullopt;
  const Operand& view = instruction.operands.back();
  return test.declarations.find_view(view.file, view.number);
}

/// The size of each mip level of a view that nobody gave is an input, the same for every
/// invocation.
void open_sizes(const Test& test, System& system, SourceMap& map) {
  const auto first_size = static_cast<MemoryId>(system.memories.size());
  for (MemoryId view = 0; view < test.declarations.views.size(); ++view) {
    system.memories.push_back({.name = system.memories[view].name + ".size",
                               .rest = Value::undefined(),
                               .holds_constants = true});
    map.memories.push_back({{{.style = Selector::Style::Level, .part = 1}, {}}, false});
  }
  std::optional<std::uint32_t> latest;
  Component next = 0;  // The steps of an instruction go through its mask in order.
  Argument mip = Argument::constant(0);
  for (Step& step : system.routines[0].steps) {
    const bool is_first = std::exchange(latest, step.instruction) != step.instruction;
    const Instruction& instruction = test.dispatch->code[step.instruction];
    const std::optional<MemoryId> view = view_measured(test, instruction);
    if (!view) continue;
    if (is_first) {
      next = 0;
      const Operand& level = instruction.operands[1];
      mip = Argument::constant(
          level.file == RegisterFile::Immediate ? level.immediate[level.components.pick(0)] : 0);
    }
    // An opaque result is made to depend on its source by an And with 0.
    if (const auto* trace = std::get_if<step::Compute>(&step.action);
        trace != nullptr && trace->primitive == Primitive::And && trace->operands[1].is(0))
      mip = trace->operands[0];
    const auto* copy = std::get_if<step::Copy>(&step.action);
    const bool is_open =
        copy != nullptr && !copy->value.slot && !test.declarations.views[*view].contents;
    if (!is_open && !std::holds_alternative<step::Arbitrary>(step.action)) continue;
    while (next < 3 && !writes(instruction.operands.front(), next)) ++next;
    const Word axis = is_open ? 0 : instruction.operands.back().components.pick(next++ % 4);
    const Argument zero = Argument::constant(0);
    step.action = step::Read{*result_of(step.action),
                             first_size + *view,
                             {Argument::constant(axis), axis == 3 ? zero : mip, zero},
                             Argument::constant(all_ones),
                             zero,
                             {}};
  }
}

/// What `exp`, `rcp` and the like give is an input too: one word for each argument, in every
/// invocation.
void open_functions(const Test& test, System& system, SourceMap& map) {
  std::map<const spec::Instruction*, MemoryId> tables;
  std::optional<std::uint32_t> latest;
  Argument argument;
  Word result = 0;
  for (Step& step : system.routines[0].steps) {
    if (test.dispatch->code.empty()) return;
    const Instruction& instruction = test.dispatch->code[step.instruction];
    const spec::Instruction& row = *instruction.row;
    if (row.form != spec::Form::Approximate || !row.section.starts_with("22.10.")) continue;
    if (std::exchange(latest, step.instruction) != step.instruction) result = 0;
    // Before each result stands an And of its source with 0, unless that source is constant.
    if (const auto* trace = std::get_if<step::Compute>(&step.action);
        trace != nullptr && trace->primitive == Primitive::And && trace->operands[1].is(0))
      argument = trace->operands[0];
    const auto* open = std::get_if<step::Arbitrary>(&step.action);
    if (open == nullptr) continue;
    const auto [table, is_new] = tables.try_emplace(&row, system.memories.size());
    if (is_new) {
      system.memories.push_back({.name = std::string(row.name), .rest = Value::undefined()});
      map.memories.push_back({{{}}, false});
    }
    const bool is_plain = argument.slot && row.operands.size() == 2;
    const Argument zero = Argument::constant(0);
    step.action = step::Read{
        open->result,
        table->second,
        {std::exchange(argument, zero), Argument::constant(is_plain ? 0 : step.instruction + 1),
         Argument::constant(is_plain ? 0 : result++)},
        Argument::constant(all_ones),
        zero,
        {}};
  }
}

/// The y, z and w that the texels of a view start with are inputs of their own.
void open_components(const Test& test, System& system, SourceMap& map) {
  for (MemoryId view = 0; view < test.declarations.views.size(); ++view) {
    system.memories[view].other_components = static_cast<MemoryId>(system.memories.size());
    const std::string name = system.memories[view].name;
    for (const char* letter : {"y", "z", "w"}) {
      system.memories.push_back({.name = name + "." + letter, .rest = Value::undefined()});
      map.memories.push_back({map.memories[view].selectors, false, name});
      map.memories.back().selectors.push_back(
          {.style = Selector::Style::Member, .modulus = 1, .members = {letter}});
    }
  }
}

std::uint32_t view_named_by(const Test& test, const Instruction& instruction) {
  return test.declarations.find_view(instruction.view()->file, instruction.view()->number).value();
}

/// A typed view may have four components, unless an atomic shows that it has one.
std::vector<bool> views_with_texels(const Test& test) {
  std::vector<bool> has_texels;
  for (const View& view : test.declarations.views)
    has_texels.push_back(view.layout == View::Layout::Typed);
  for (const Instruction& instruction : test.dispatch->code) {
    if (instruction.row->form == spec::Form::Atomic)
      has_texels[view_named_by(test, instruction)] = false;
  }
  return has_texels;
}

/// The model keeps only the x of a texel. To get at the others, each is lowered as a store of its
/// own.
System lower_with_texels(Test test) {
  const std::vector<bool> has_texels = views_with_texels(test);
  const auto stores_texel = [&](const Instruction& instruction) {
    return instruction.row->form == spec::Form::Store &&
           has_texels[view_named_by(test, instruction)];
  };
  Code code;
  std::vector<std::pair<std::uint32_t, Component>> origins;
  for (std::uint32_t i = 0; i < test.dispatch->code.size(); ++i) {
    const Instruction& instruction = test.dispatch->code[i];
    for (Component c = stores_texel(instruction) ? 3 : 0; c != 0; --c) {
      Components& swizzle = code.emplace_back(instruction).operands.back().components;
      swizzle = {{swizzle.pick(c)}, 1};
      origins.emplace_back(i, c);
    }
    code.push_back(instruction);
    origins.emplace_back(i, 0);
  }
  test.dispatch->code = std::move(code);
  System system = lowering::lower_test(test, &has_texels);
  for (Step& step : system.routines[0].steps) {
    const auto [instruction, component] = origins[step.instruction];
    step.instruction = instruction;
    if (auto* write = std::get_if<step::Write>(&step.action)) write->reference = component;
  }
  return system;
}

Place<Word> reach_of(const View& view) {
  if (view.dimension != View::Dimension::Buffer)
    return {most_texels - 1, most_texels - 1, view.is_array ? all_ones : most_texels - 1};
  return {(view.layout == View::Layout::Raw ? sign_bit / 4 : sign_bit) - 1, all_ones, all_ones};
}

void read_operand(const Operand& operand, DispatchHints& hints) {
  using enum RegisterFile;
  hints.group_id |= operand.file == GroupId;
  hints.id_in_group |= operand.file == ThreadIdInGroup || operand.file == ThreadIdInGroupFlattened;
  hints.cooperates |= operand.file == Shared;
  if (operand.file != GroupId && operand.file != ThreadId) return;
  for (Component axis = 0; axis < 3; ++axis) hints.axes[axis] |= operand.components.has(axis);
}

}  // namespace

DispatchHints dispatch_hints(const Code& code) {
  DispatchHints hints;
  for_each_operand(code, [&](const Operand& operand) { read_operand(operand, hints); });
  for (const Instruction& instruction : code) {
    hints.cooperates |= instruction.sync.threads;
    const Operand* result = instruction.find(
        instruction.row->wide_effect != nullptr ? spec::Role::Result : spec::Role::ScalarResult);
    hints.draws_tickets |= result != nullptr && result->file != RegisterFile::Null &&
                           instruction.view() != nullptr &&
                           instruction.view()->file == RegisterFile::Uav;
  }
  return hints;
}

System lower_open(const Test& test, const std::array<Word, 3>& groups) {
  Test sized = test;
  sized.dispatch->groups = groups;
  sized.referents.clear();
  sized.question = {};
  std::erase_if(sized.settings, [count = invocation_count(sized)](const RegisterSetting& setting) {
    return setting.name.invocation >= count;
  });
  System system = lower_with_texels(std::move(sized));
  for (std::size_t i = 0; i < test.declarations.views.size(); ++i) {
    if (!test.declarations.views[i].contents) system.memories[i].rest = Value::undefined();
  }
  SourceMap map = lowering::source_map_of(test);
  for (std::size_t i = 0; i < test.declarations.views.size(); ++i) {
    const View& view = test.declarations.views[i];
    if (view.file == RegisterFile::Uav && !view.contents) map.memories[i].reach = reach_of(view);
  }
  map.hints = dispatch_hints(test.dispatch->code);
  open_sizes(test, system, map);
  open_components(test, system, map);
  open_functions(test, system, map);
  system.source_map = std::make_shared<SourceMap>(std::move(map));
  verify(system);
  return system;
}

}  // namespace shoal
