#include "checker/explore/plan.hpp"

#include <algorithm>

#include "checker/explore/symmetry.hpp"
#include "model/analysis/flow.hpp"
#include "model/ir/source_map.hpp"
#include "model/ir/vulkan.hpp"
#include "model/ir/waves.hpp"

namespace shoal::explore {
namespace {

using Kind = Manner::Kind;

/// Which kinds of step a test has.
struct Census {
  std::vector<bool> read;  // For each memory, as is the next.
  std::vector<bool> group_coherent_loads = read;
  std::vector<bool> written = read;
  std::vector<bool> plain = read;  // It has loads or stores.
  bool barriers = false;
  bool group_fences = false;
  bool shared = false;
  bool shared_stores = false;
  bool shared_atomics = false;
};

Census take_census(const System& system) {
  Census census{std::vector<bool>(system.memories.size())};
  for (const Routine& routine : system.routines) {
    for (const Step& step : routine.steps) {
      if (const auto* fence = std::get_if<step::Fence>(&step.action)) {
        census.barriers |= fence->barrier;
        census.group_fences |= fence->tags.has(Tag::UGroup);
      }
      const std::optional<MemoryId> id = memory_of(step.action);
      if (!id) continue;
      const Memory& memory = system.memories[*id];
      const auto* read = std::get_if<step::Read>(&step.action);
      const bool is_atomic = read != nullptr && read->tags.has(Tag::Atomic);
      if (read != nullptr) census.read[*id] = true;
      if (read == nullptr || is_atomic) census.written[*id] = true;
      if (!is_atomic && !std::holds_alternative<step::Havoc>(step.action)) census.plain[*id] = true;
      census.shared |= memory.per_group;
      census.shared_stores |= memory.per_group && read == nullptr;
      census.shared_atomics |= memory.per_group && is_atomic;
      if (read != nullptr && !is_atomic && !memory.tags.has(Tag::Glc))
        census.group_coherent_loads[*id] = true;
    }
  }
  return census;
}

/// The manner of the atomic whose Read is at `first`.
Manner atomic_manner(const Routine& routine, std::uint32_t first, const RoutinePlan& plan) {
  std::vector<Slot> results;
  std::uint32_t at = first;
  for (; !std::holds_alternative<step::Update>(routine.steps[at].action); ++at) {
    const auto [result, count] = slots_written(routine.steps[at].action);
    for (Slot i = 0; i < count; ++i) results.push_back(result + i);
  }
  const std::vector<Slot>& live = plan.live.at(at + 1);
  const bool is_used =
      std::find_first_of(live.begin(), live.end(), results.begin(), results.end()) != live.end();
  const std::uint8_t family = std::get<step::Update>(routine.steps[at].action).family;
  return {is_used || family == 0 ? Kind::Atomic : Kind::Blind, family};
}

void plan_loop(const Routine& routine, std::uint32_t head, std::uint32_t back, RoutinePlan& plan) {
  bool has_barrier = false;
  for (std::uint32_t at = head; at <= back; ++at) {
    plan.steps[at].in_loop = true;
    const auto* fence = std::get_if<step::Fence>(&routine.steps[at].action);
    has_barrier = has_barrier || (fence != nullptr && fence->barrier);
  }
  if (has_barrier) plan.counted_loops.emplace_back(head, back);
}

void plan_what_lies_ahead(const System& system, const Routine& routine, RoutinePlan& plan) {
  bool has_barrier = false;
  bool is_in_group = false;
  for (std::size_t end = routine.steps.size(), at = end; at-- > 0;) {
    const Action& action = routine.steps[at].action;
    const auto* fence = std::get_if<step::Fence>(&action);
    const std::optional<MemoryId> memory = memory_of(action);
    has_barrier |= fence != nullptr && fence->barrier;
    is_in_group |= has_barrier || (fence != nullptr && fence->tags.has(Tag::UGroup)) ||
                   (memory && system.memories[*memory].per_group);
    // From any step of a run of loops, all of them count as ahead.
    if (at != 0 && plan.steps[at].in_loop && plan.steps[at - 1].in_loop) continue;
    for (; end > at; --end) {
      plan.steps[end - 1].has_barrier_ahead = has_barrier;
      plan.steps[end - 1].is_in_group = is_in_group;
    }
  }
}

RoutinePlan plan_routine(const Routine& routine, const Observed& observed, bool commutes) {
  std::vector<std::uint32_t> points;
  for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
    const Action& action = routine.steps[at].action;
    if (memory_of(action) || std::holds_alternative<step::Jump>(action) ||
        std::holds_alternative<step::Fence>(action) || std::holds_alternative<step::Wave>(action))
      points.push_back(at);
    if (std::holds_alternative<step::Update>(action)) points.push_back(at + 1);
  }
  points.push_back(static_cast<std::uint32_t>(routine.steps.size()));
  RoutinePlan plan{.steps = std::vector<StepPlan>(routine.steps.size()),
                   .live = live_slots(routine, observed, points)};
  for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
    const Action& action = routine.steps[at].action;
    Manner& manner = plan.steps[at].manner;
    if (const auto* read = std::get_if<step::Read>(&action)) {
      if (read->tags.has(Tag::Atomic))
        manner = commutes ? atomic_manner(routine, at, plan) : Manner{Kind::Atomic};
      manner.only_writes = is_atomic_store(read->tags);
    } else if (const auto* jump = std::get_if<step::Jump>(&action);
               jump != nullptr && jump->target <= at) {
      plan_loop(routine, jump->target, at, plan);
    } else {
      manner.kind = Kind::Store;
    }
  }
  return plan;
}

}  // namespace

void RoutinePlan::count_rounds(std::vector<std::uint32_t>& rounds, std::uint32_t at,
                               std::uint32_t target) const {
  for (std::size_t i = 0; i < rounds.size(); ++i) {
    const auto [head, back] = counted_loops[i];
    if (at == back) ++rounds[i];
    if (head <= at && at < back && target > back) rounds[i] = 0;
  }
}

Plan::Plan(const System& given, const cat::Model& given_model, const Reductions& allowed)
    : system(given),
      model(exec::properties_of(given_model)),
      reductions(allowed),
      population(given),
      names(given.invocations.size()) {
  for (std::uint32_t i = 0; i < system.invocations.size(); ++i) {
    const std::uint32_t group = system.invocations[i].group;
    if (group >= groups.size()) groups.resize(group + 1);
    groups[group].push_back(i);
  }

  has_waves = has_wave_steps(system);
  const bool has_wide = has_wide_atomics(system);
  is_entangled = has_waves || has_wide;
  if (is_entangled) {
    reductions.symmetry = reductions.independence = reductions.payloads = false;
    reductions.retries = reductions.value_sets = false;
  }
  if (has_wide) reductions.tickets = reductions.waits = reductions.transactions = false;

  const Census census = take_census(system);
  unseen = census.read;
  unseen.flip();
  for (std::uint32_t name = 0; name < system.probes.size(); ++name) {
    if (const auto* word = std::get_if<WordProbe>(&system.probes[name])) {
      unseen[word->memory] = false;
      names_shared_memory |= system.memories[word->memory].per_group;
    } else {
      names[std::get<RegisterProbe>(system.probes[name]).invocation].push_back(name);
      names_registers = true;
    }
  }
  has_group_coherent_loads = census.group_coherent_loads;
  may_race = census.shared_stores && census.shared_atomics && model.race.matters();
  is_written = census.written;
  has_barriers = census.barriers;
  has_shared_memory = census.shared;
  groups_matter = census.barriers || census.group_fences;
  for (MemoryId id = 0; id < system.memories.size(); ++id) {
    if (system.memories[id].tags.has(Tag::Glc) || !is_written[id] || unseen[id]) continue;
    groups_matter |= has_group_coherent_loads[id] || (census.plain[id] && population.has_fences);
  }
  groups_matter = census.shared || (groups_matter && groups.size() < system.invocations.size());
  symmetric = is_symmetric(system);

  const std::vector<std::vector<Slot>> observed = observed_slots(system);
  for (std::size_t i = 0; i < system.routines.size(); ++i) {
    routines.push_back(
        plan_routine(system.routines[i], {observed[i], unseen}, reductions.commuting));
    routines.back().first_step = steps;
    plan_what_lies_ahead(system, system.routines[i], routines.back());
    for (const Step& step : system.routines[i].steps) {
      const std::optional<MemoryId> memory = memory_of(step.action);
      on_shared_memory.push_back(memory && system.memories[*memory].per_group);
    }
    for (const StepPlan& step : routines.back().steps) manners.push_back(step.manner);
    steps += static_cast<std::uint32_t>(system.routines[i].steps.size());
  }
}

std::optional<std::uint32_t> Plan::line_of(std::uint32_t step) const {
  auto routine = static_cast<std::uint32_t>(routines.size() - 1);
  while (routines[routine].first_step > step) --routine;
  const std::uint32_t line = line_of_step(system, routine, step - routines[routine].first_step);
  return line != 0 ? std::optional(line) : std::nullopt;
}

}  // namespace shoal::explore
