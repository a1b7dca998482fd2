#include "checker/lint/subject.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "model/analysis/flow.hpp"
#include "model/sm5/lower/open.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal::lint {
namespace {

constexpr std::uint64_t max_invocations = std::uint64_t{1} << 24;

/// The view whose size an instruction asks for.
std::optional<MemoryId> view_measured(const Subject& subject, const Instruction& instruction) {
  if (instruction.row->form != spec::Form::Size && instruction.row->name != "resinfo")
    return std::nullopt;
  const Operand& view = instruction.operands.back();
  return subject.test.declarations.find_view(view.file, view.number);
}

/// The size of each mip level of a view that nobody gave is an input, the same for every
/// invocation.
void open_sizes(Subject& subject) {
  subject.first_size = static_cast<MemoryId>(subject.system.memories.size());
  for (const View& view : subject.views)
    subject.system.memories.push_back({.name = spell(view) + ".size", .rest = Value::undefined()});
  std::optional<std::uint32_t> latest;
  Component next = 0;  // The steps of an instruction go through its mask in order.
  Argument mip = Argument::constant(0);
  for (Step& step : subject.system.routines[0].steps) {
    const bool is_first = std::exchange(latest, step.instruction) != step.instruction;
    const Instruction& instruction = subject.code()[step.instruction];
    const std::optional<MemoryId> view = view_measured(subject, instruction);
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
        copy != nullptr && !copy->value.slot && !subject.test.declarations.views[*view].contents;
    if (!is_open && !std::holds_alternative<step::Arbitrary>(step.action)) continue;
    while (next < 3 && !writes(instruction.operands.front(), next)) ++next;
    const Word axis = is_open ? 0 : instruction.operands.back().components.pick(next++ % 4);
    const Argument zero = Argument::constant(0);
    step.action = step::Read{*result_of(step.action),
                             subject.first_size + *view,
                             {Argument::constant(axis), axis == 3 ? zero : mip, zero},
                             Argument::constant(all_ones),
                             zero,
                             {}};
  }
}

/// The y, z and w that the texels of a view start with are inputs of their own.
void open_components(Subject& subject) {
  subject.first_component = static_cast<MemoryId>(subject.system.memories.size());
  for (const View& view : subject.views) {
    for (Component c = 1; c < 4; ++c)
      subject.system.memories.push_back({.name = spell(view), .rest = Value::undefined()});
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
System lower_with_texels(Test& test) {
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
  System system = lower_open(test, has_texels);
  for (Step& step : system.routines[0].steps) {
    const auto [instruction, component] = origins[step.instruction];
    step.instruction = instruction;
    if (auto* write = std::get_if<step::Write>(&step.action)) write->reference = component;
  }
  return system;
}

}  // namespace

MemoryId Subject::view_of(std::uint32_t instruction) const {
  return view_named_by(test, code()[instruction]);
}

MemoryId Subject::component_of(MemoryId view, Word component) const {
  return component == 0 ? view : first_component + 3 * view + component - 1;
}

std::uint32_t Subject::line_of(std::uint32_t instruction) const {
  return line_at(*test.dispatch->source, code()[instruction].position);
}

std::optional<Value> Subject::given(const Location& word) const {
  if (word.memory == arbitrary_memory) return std::nullopt;
  const Memory& holder = memory(word.memory);
  const Value value = holder.initial(word.place[0]);
  if (holder.contents.is_any(word.place[0]) || (!value.defined() && !holder.per_group))
    return std::nullopt;
  return value;
}

bool Subject::can_race(MemoryId id) const {
  return id >= views.size() || !views[id].rasterizer_ordered;
}

bool Subject::is_steered(Influence by) const {
  return std::any_of(steering.begin(), steering.end(),
                     [&](Influence influence) { return (influence & by) != 0; });
}

bool Subject::fills(std::uint32_t instruction) const {
  const spec::Instruction& row = *code()[instruction].row;
  return row.form == spec::Form::Store || row.name == "imm_atomic_exch";
}

Influence Subject::steering_of_fills(MemoryId id) const {
  Influence by = 0;
  for (std::uint32_t i = 0; i < code().size(); ++i) {
    if (fills(i) && view_of(i) == id) by |= steering[i];
  }
  return by;
}

Subject make_subject(const Test& test, const Triple& grid, const Budget& budget) {
  Subject subject{.test = test, .grid = grid};
  subject.group_shape = test.declarations.group_shape();
  subject.group_size = static_cast<Word>(volume(subject.group_shape));
  if (volume(grid) > max_invocations / subject.group_size) {
    throw InputError({test.dispatch->source->path, ""}, {},
                     "this dispatch has too many invocations",
                     fmt::format("lint takes at most {} invocations.", max_invocations));
  }

  Test sized = test;
  sized.dispatch->groups = grid;
  sized.referents.clear();
  sized.question = {};
  std::erase_if(sized.settings, [&](const RegisterSetting& setting) {
    return setting.name.invocation >= volume(grid) * subject.group_size;
  });
  subject.system = lower_with_texels(sized);
  subject.system.invocations = {};
  subject.views = std::move(sized.declarations.views);
  for (std::size_t i = 0; i < subject.views.size(); ++i) {
    if (test.declarations.views[i].contents) continue;
    subject.system.memories[i].contents = {};
    subject.system.memories[i].rest = Value::undefined();
  }
  open_sizes(subject);
  open_components(subject);
  Influences influences = find_influences(subject.system, subject.code().size(), budget);
  subject.steering = std::move(influences.steering);
  subject.values = std::move(influences.values);
  return subject;
}

}  // namespace shoal::lint
