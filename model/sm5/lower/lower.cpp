#include "model/sm5/lower/lower.hpp"

#include <algorithm>
#include <map>

#include "model/ir/verify.hpp"
#include "model/ir/vulkan.hpp"
#include "model/sm5/lower/code.hpp"
#include "model/sm5/lower/source.hpp"
#include "model/sm5/lower/waves.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal {
namespace {

using namespace lowering;

Memory memory_of(const View& view) {
  Memory memory{.name = view.name.empty() ? spell(view) : view.name,
                .tags = view.tags,
                .size = size_of(view),
                .contents = view.contents.value_or(Contents{})};
  memory.holds_constants = view.layout == View::Layout::Constants;
  memory.is_ordered = view.rasterizer_ordered;
  if (view.file == RegisterFile::Uav) memory.tags.add(Tag::Uav);
  if (view.globally_coherent) memory.tags.add(Tag::Glc);
  if (view.file == RegisterFile::Shared) {
    memory.tags.add(Tag::Tgsm);
    memory.per_group = true;
    memory.rest = Value::undefined();  // 22.3
  }
  return memory;
}

std::vector<Memory> memories_of(const std::vector<View>& views) {
  std::vector<Memory> memories;
  memories.reserve(2 * views.size());
  for (const View& view : views) memories.push_back(memory_of(view));
  for (std::size_t i = 0; i < views.size(); ++i) {
    memories.push_back({.name = memories[i].name + ".counter",
                        .tags = memories[i].tags,
                        .size = 1,
                        .rest = views[i].counter});
  }
  return memories;
}

std::vector<Invocation> invocations_of(const std::vector<Column>& columns) {
  std::vector<Invocation> invocations;
  std::map<Word, Invocation> next_in_group;
  for (const Column& column : columns) {
    const Invocation first{.group = static_cast<std::uint32_t>(next_in_group.size()),
                           .group_id = column.group};
    Invocation& next = next_in_group.try_emplace(column.group, first).first->second;
    next.routine = static_cast<std::uint32_t>(invocations.size());
    invocations.push_back(next);
    ++next.member;
  }
  return invocations;
}

/// Columns stand in a row of groups, each as large as the largest, unless the test declares a size.
Grid grid_of(const Test& test, const std::vector<Invocation>& invocations) {
  Word largest = 1;
  for (const Invocation& invocation : invocations)
    largest = std::max(largest, invocation.member + 1);
  return {test.declarations.group_size.value_or(std::array<Word, 3>{largest, 1, 1}),
          {all_ones, 1, 1}};
}

WordProbe probe_of(const WordName& name, const Test& test, const System& system) {
  const View& view = test.declarations.views[name.view];
  const std::uint32_t group =
      view.file == RegisterFile::Shared ? system.invocations[name.invocation].group : 0;
  return {name.view, group, place_of_word(view, name.address)};
}

std::vector<Invocation> invocations_of(const Grid& grid) {
  const auto volume = [](const std::array<Word, 3>& shape) {
    return shape[0] * shape[1] * shape[2];
  };
  std::vector<Invocation> invocations;
  invocations.reserve(std::size_t{volume(grid.groups)} * volume(grid.group_size));
  for (Word group = 0; group < volume(grid.groups); ++group) {
    for (Word member = 0; member < volume(grid.group_size); ++member)
      invocations.push_back({0, group, group, member});
  }
  return invocations;
}

/// The first values of registers, in those invocations that run the routine being lowered.
void lower_settings(const Test& test, const System& system, Emitter& out) {
  for (const auto& [name, value] : test.settings) {
    const Invocation& invocation = system.invocations[name.invocation];
    if (invocation.routine != system.routines.size()) continue;
    const Slot slot = out.temp(name.number, name.component);
    out.begin(0);
    if (test.dispatch) {
      const Expression in_group = equal(out.in(group_slot), invocation.group_id);
      out.assign(slot, select(in_group & equal(out.in(member_slot), invocation.member), value,
                              out.in(slot)));
    } else {
      out.assign(slot, value);
    }
  }
}

void add_routine(const Test& test, const Code& code, bool is_helper, const Grid& grid,
                 const std::vector<MemoryId>& appended, const std::vector<bool>* has_texels,
                 System& system, bool remembers_tickets = false) {
  Context context{test.declarations, grid};
  context.has_texels = has_texels;
  context.tickets = Tickets(appended, remembers_tickets);
  Emitter& out = context.out;
  if (!system.wave_sizes.empty()) {
    context.wave_size = out.in(out.new_slot());
    out.assign(context.wave_size.id, system.wave_sizes.front());
  }
  const auto is_discard = [](const Instruction& instruction) {
    return instruction.row->form == spec::Form::Discard;
  };
  if (is_helper) {
    context.inactive = all_ones;
  } else if (std::any_of(code.begin(), code.end(), is_discard)) {
    context.inactive = out.in(out.new_slot());
  }
  lower_settings(test, system, out);
  within(source_of_code(test), [&] { lower_code(context, code); });
  if (context.tickets.needs_memory())
    return add_routine(test, code, is_helper, grid, appended, has_texels, system, true);
  for (std::size_t i = 0; i < test.referents.size(); ++i) {
    const auto* name = std::get_if<RegisterName>(&test.referents[i]);
    if (name != nullptr && system.invocations[name->invocation].routine == system.routines.size()) {
      system.probes[i] = RegisterProbe{name->invocation, out.temp(name->number, name->component)};
    }
  }
  system.routines.push_back(out.finish());
}

}  // namespace

System outline(const Test& test) {
  System system;
  system.memories = memories_of(test.declarations.views);
  system.invocations = invocations_of(test.columns);
  system.is_dispatch = test.dispatch.has_value();
  if (test.dispatch) system.shape = {test.dispatch->groups, test.declarations.group_shape()};
  system.shape.is_compute = test.declarations.profile.stage == Stage::Compute;
  system.source_map = std::make_shared<SourceMap>(source_map_of(test));
  return system;
}

System lowering::lower_test(const Test& test, const std::vector<bool>* has_texels) {
  System system = outline(test);
  const Grid grid = test.dispatch ? Grid{system.shape.group_size, system.shape.groups}
                                  : grid_of(test, system.invocations);
  if (test.dispatch) system.invocations = invocations_of(grid);
  system.question = test.question;
  system.wave_sizes = wave_sizes_of(test);
  system.probes.resize(test.referents.size());
  for (std::size_t i = 0; i < test.referents.size(); ++i) {
    if (const auto* word = std::get_if<WordName>(&test.referents[i])) {
      system.probes[i] = probe_of(*word, test, system);
    } else if (const auto* counter = std::get_if<CounterName>(&test.referents[i])) {
      system.probes[i] = WordProbe{counter_memory(test.declarations, counter->view), 0, {}};
    }
  }
  const std::vector<MemoryId> appended = views_with_tickets(test);
  if (test.dispatch)
    add_routine(test, test.dispatch->code, false, grid, appended, has_texels, system);
  for (const Column& column : test.columns)
    add_routine(test, column.code, column.helper, grid, appended, has_texels, system);
  settle_coherence(system);
  verify(system);
  return system;
}

System lower(const Test& test) { return lower_test(test, nullptr); }

}  // namespace shoal
