#include "model/analysis/flow.hpp"

#include <algorithm>

#include "model/analysis/dataflow.hpp"
#include "model/support/overloaded.hpp"

namespace shoal {
namespace {

/// Post-dominators, on the acyclic graph in which a jump back leads to each exit of its loop.
std::vector<std::uint32_t> find_joins(const Routine& routine) {
  const auto end = static_cast<std::uint32_t>(routine.steps.size());
  std::vector<std::uint32_t> joins(end + 1, end);
  std::multimap<std::uint32_t, std::uint32_t> forward;  // The jumps forward, by their targets.
  for (std::uint32_t at = 0; at < end; ++at) {
    const step::Jump* jump = jump_at(routine, at);
    if (jump != nullptr && jump->target > at && !jump->test.is(0))
      forward.emplace(jump->target, at);
  }
  std::map<std::uint32_t, std::uint32_t>
      crossing;  // The targets of those from `at` or before it to past it.
  for (std::uint32_t at = end; at-- > 0;) {
    crossing.erase(at + 1);
    for (auto [each, last] = forward.equal_range(at + 1); each != last; ++each)
      crossing.emplace(each->second, each->first);
    std::optional<std::uint32_t> join;
    const auto leads_to = [&](std::uint32_t next) {
      std::uint32_t other = join.value_or(next);
      while (next != other) {
        std::uint32_t& earlier = next < other ? next : other;
        earlier = joins[earlier];
      }
      join = next;
    };
    const step::Jump* jump = jump_at(routine, at);
    if (falls_through(jump)) leads_to(at + 1);
    const std::uint32_t first = jump == nullptr ? end : std::min(jump->target, at);
    for (auto exit = crossing.lower_bound(first); exit != crossing.end(); ++exit)
      leads_to(exit->second);
    joins[at] = join.value_or(end);
  }
  return joins;
}

using SlotSet = std::vector<bool>;

bool is_unseen_write(const Action& action, const std::vector<bool>& unseen) {
  const std::optional<MemoryId> memory = memory_of(action);
  return memory && *memory < unseen.size() && unseen[*memory];
}

/// Those of `live` that a step on some path from the jump at `from` to its join may set.
std::vector<Slot> governed_slots(const Routine& routine, std::uint32_t from, std::uint32_t join,
                                 std::vector<Slot> live) {
  if (live.empty()) return live;
  SlotSet is_set(routine.slots);
  std::vector<bool> seen(routine.steps.size() + 1);
  seen[join] = seen.back() = true;
  for (std::vector pending{from}; !pending.empty();) {
    const std::uint32_t at = pending.back();
    pending.pop_back();
    if (seen[at]) continue;
    seen[at] = true;
    const auto [first, count] = slots_written(routine.steps[at].action);
    std::fill_n(is_set.begin() + first, count, true);
    const step::Jump* jump = jump_at(routine, at);
    if (falls_through(jump)) pending.push_back(at + 1);
    if (jump != nullptr && !jump->test.is(0)) pending.push_back(jump->target);
  }
  std::erase_if(live, [&](Slot slot) { return !is_set[slot]; });
  return live;
}

}  // namespace

std::optional<Slot> result_of(const Action& action) {
  return std::visit(
      [](const auto& step) -> std::optional<Slot> {
        if constexpr (requires { step.result; }) return step.result;
        return std::nullopt;
      },
      action);
}

step::SlotRange slots_written(const Action& action) {
  if (const auto* put = std::get_if<step::Put>(&action)) return put->array;
  if (const auto* read = std::get_if<step::Read>(&action); read != nullptr && read->high_part)
    return {read->result, 2};
  const std::optional<Slot> result = result_of(action);
  return {result.value_or(0), result ? 1U : 0U};
}

void add_slots_read(const Action& action, std::vector<Slot>& slots) {
  const auto add = [&](std::initializer_list<Argument> arguments) {
    for (const Argument& argument : arguments) {
      if (argument.slot) slots.push_back(*argument.slot);
    }
  };
  std::visit(Overloaded{
                 [&](const step::Compute& s) {
                   add({s.operands[0], s.operands[1], s.operands[2]});
                 },
                 [&](const step::Copy& s) { add({s.value}); },
                 [](const step::Arbitrary&) {},
                 [&](const step::Pick& s) {
                   add({s.index});
                   for (Slot i = 0; i < s.array.count; ++i) slots.push_back(s.array.first + i);
                 },
                 [&](const step::Put& s) {
                   add({s.index, s.value});
                 },
                 [&](const step::Jump& s) { add({s.test}); },
                 [&](const step::Freeze& s) {
                   add({s.value, s.address});
                 },
                 [&](const step::Fetch& s) { add({s.index}); },
                 [&](const step::Read& s) {
                   add({s.place[0], s.place[1], s.place[2], s.when, s.otherwise});
                 },
                 [&](const step::Write& s) {
                   add({s.place[0], s.place[1], s.place[2], s.when, s.value});
                 },
                 [&](const step::Update& s) {
                   add({s.value, s.when, s.high});
                 },
                 [&](const step::Havoc& s) { add({s.when}); },
                 [](const step::Fence&) {},
                 [&](const step::Wave& s) {
                   add({s.value, s.key});
                 },
             },
             action);
}

std::optional<MemoryId> memory_of(const Action& action) {
  if (const auto* read = std::get_if<step::Read>(&action)) return read->memory;
  if (const auto* write = std::get_if<step::Write>(&action)) return write->memory;
  if (const auto* havoc = std::get_if<step::Havoc>(&action)) return havoc->memory;
  return std::nullopt;
}

std::vector<std::vector<Slot>> observed_slots(const System& system) {
  std::vector<std::vector<Slot>> observed(system.routines.size());
  for (const Probe& probe : system.probes) {
    if (const auto* name = std::get_if<RegisterProbe>(&probe)) {
      observed[system.invocations[name->invocation].routine].push_back(name->slot);
    }
  }
  return observed;
}

std::map<std::uint32_t, std::vector<Slot>> live_slots(const Routine& routine,
                                                      const Observed& observed,
                                                      const std::vector<std::uint32_t>& points) {
  SlotSet at_end(routine.slots);
  for (const Slot slot : observed.slots) at_end[slot] = true;
  std::vector<Slot> read;
  const auto sets =
      dataflow::solve_backward(routine, at_end, points, [&](std::uint32_t at, SlotSet& is_live) {
        const Action& action = routine.steps[at].action;
        if (const std::optional<Slot> result = result_of(action)) {
          const bool is_needed = is_live[*result] || std::holds_alternative<step::Read>(action);
          std::fill_n(is_live.begin() + *result, slots_written(action).count, false);
          if (!is_needed) return;  // So a counter that nothing looks at does not keep a wait busy.
        }
        if (is_unseen_write(action, observed.unseen_memories)) return;
        read.clear();
        add_slots_read(action, read);
        for (const Slot slot : read) is_live[slot] = true;
      });
  std::map<std::uint32_t, std::vector<Slot>> live;
  for (const auto& [point, set] : sets) {
    std::vector<Slot>& slots = live[point];
    for (Slot slot = 0; slot < routine.slots; ++slot) {
      if (set[slot]) slots.push_back(slot);
    }
  }
  return live;
}

std::uint32_t Flow::first_governed(std::uint32_t jump) const {
  for (const auto& [head, back] : loops) {
    if (head <= jump && jump <= back && back < joins[jump]) return head;
  }
  return jump;
}

Flow analyse_flow(const Routine& routine, const std::vector<Slot>& observed) {
  Flow flow;
  bool has_jump = false;
  for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
    const step::Jump* jump = jump_at(routine, at);
    has_jump = has_jump || jump != nullptr;
    if (jump != nullptr && jump->target <= at) flow.loops[jump->target] = at;
  }
  if (!has_jump) return flow;
  flow.joins = find_joins(routine);
  std::vector<std::uint32_t> branches;
  std::vector<std::uint32_t> joins;
  for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
    const step::Jump* jump = jump_at(routine, at);
    if (jump == nullptr || !jump->test.slot) continue;
    branches.push_back(at);
    joins.push_back(flow.joins[at]);
  }
  flow.live = live_slots(routine, {observed, {}}, joins);
  for (const std::uint32_t at : branches) {
    const std::uint32_t join = flow.joins[at];
    if (join == routine.steps.size()) continue;  // No event is left to depend on anything.
    flow.governed[at] = governed_slots(routine, at, join, flow.live.at(join));
  }
  return flow;
}

std::vector<Flow> analyse_flow(const System& system) {
  const std::vector<std::vector<Slot>> observed = observed_slots(system);
  std::vector<Flow> flows;
  flows.reserve(observed.size());
  for (std::size_t i = 0; i < observed.size(); ++i)
    flows.push_back(analyse_flow(system.routines[i], observed[i]));
  return flows;
}

}  // namespace shoal
