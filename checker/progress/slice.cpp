#include "checker/progress/slice.hpp"

#include <algorithm>

#include "checker/exec/interpreter.hpp"
#include "model/analysis/flow.hpp"

namespace shoal::progress {
namespace {

using LiveSlots = std::map<std::uint32_t, std::vector<Slot>>;

/// The step after this one, or after the whole of the atomic that it starts.
std::uint32_t step_after(const Routine& routine, std::uint32_t at) {
  const auto* read = std::get_if<step::Read>(&routine.steps[at].action);
  if (read == nullptr || !read->tags.has(Tag::Atomic) || exec::update_after(routine, at) == nullptr)
    return at + 1;
  while (!std::holds_alternative<step::Update>(routine.steps[at].action)) ++at;
  return at + 1;
}

bool is_arithmetic(const Action& action) {
  return std::holds_alternative<step::Compute>(action) ||
         std::holds_alternative<step::Copy>(action);
}

LiveSlots live_given(Routine routine, const std::vector<bool>& unseen) {
  std::vector<std::uint32_t> points{0};
  bool is_seen = false;
  for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
    Action& action = routine.steps[at].action;
    if (const auto* read = std::get_if<step::Read>(&action)) is_seen = !unseen[read->memory];
    if (auto* update = std::get_if<step::Update>(&action); update != nullptr && !is_seen)
      update->value = update->when = update->high = {};
    if (!is_arithmetic(action)) points.insert(points.end(), {at, at + 1});
  }
  return live_slots(routine, {{}, unseen}, points);
}

bool has_live_result(const Routine& routine, std::uint32_t at, const LiveSlots& live) {
  if (is_arithmetic(routine.steps[at].action)) return false;
  const std::uint32_t after = step_after(routine, at);
  const std::vector<Slot>& slots = live.at(after);
  for (; at < after; ++at) {
    const Action& action = routine.steps[at].action;
    const auto [first, count] = slots_written(action);
    const auto found = std::lower_bound(slots.begin(), slots.end(), first);
    if (result_of(action) && found != slots.end() && *found < first + count) return true;
  }
  return false;
}

/// Gives whether it has found that another memory is seen.
bool mark_uses(const Routine& routine, bool is_first, const std::vector<bool>& unseen,
               std::vector<StepRole>& roles, std::vector<bool>& still_unseen) {
  LiveSlots live = live_given(routine, unseen);
  bool grew = false;
  for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
    roles[at].is_used = has_live_result(routine, at, live);
    if (is_first) roles[at].steers = roles[at].is_used;
    const auto* read = std::get_if<step::Read>(&routine.steps[at].action);
    if (read == nullptr || !roles[at].is_used || !unseen[read->memory]) continue;
    still_unseen[read->memory] = false;
    grew = true;
  }
  for (auto& [at, slots] : live) roles[at].live = std::move(slots);
  return grew;
}

}  // namespace

Slice::Slice(const System& whole)
    : system(whole),
      unseen(whole.memories.size(), true),
      is_written(whole.memories.size()),
      has_atomics(whole.memories.size()) {
  for (const Routine& routine : system.routines) {
    std::vector<StepRole>& own = roles.emplace_back(routine.steps.size() + 1);
    auto head = static_cast<std::uint32_t>(routine.steps.size());
    for (std::uint32_t at = head; at-- > 0;) {
      const Action& action = routine.steps[at].action;
      if (const step::Jump* jump = jump_at(routine, at)) head = std::min(head, jump->target);
      own[at].in_loop = head <= at;
      if (const auto* fence = std::get_if<step::Fence>(&action))
        has_barriers |= fence->barrier || fence->meeting != 0;
      const std::optional<MemoryId> memory = memory_of(action);
      const bool is_atomic = step_after(routine, at) != at + 1;
      if (is_atomic) has_atomics[*memory] = true;
      if (memory && (is_atomic || !std::holds_alternative<step::Read>(action)))
        is_written[*memory] = true;
    }
  }
  for (bool grew = true, is_first = true; grew; is_first = false) {
    grew = false;
    const std::vector<bool> before = unseen;
    for (std::size_t i = 0; i < roles.size(); ++i)
      grew |= mark_uses(system.routines[i], is_first, before, roles[i], unseen);
  }
  for (MemoryId id = 0; id < unseen.size(); ++id)
    reads_shared_words |= !unseen[id] && is_written[id];
  for (std::size_t i = 0; i < roles.size(); ++i) {
    for (std::size_t at = 0; at < system.routines[i].steps.size(); ++at) {
      const auto* read = std::get_if<step::Read>(&system.routines[i].steps[at].action);
      polls |= read != nullptr && is_written[read->memory] && roles[i][at].is_used &&
               roles[i][at].in_loop;
    }
  }
}

bool Slice::is_live_at_start(Slot slot) const {
  return std::any_of(roles.begin(), roles.end(), [&](const std::vector<StepRole>& own) {
    return std::binary_search(own[0].live.begin(), own[0].live.end(), slot);
  });
}

bool may_hang(const System& system) {
  if (system.hierarchy && !system.hierarchy->precedences.empty()) return true;
  for (const Routine& routine : system.routines) {
    for (std::uint32_t at = 0; at < routine.steps.size(); ++at) {
      const step::Jump* jump = jump_at(routine, at);
      if (jump != nullptr && jump->target <= at) return true;
      const auto* fence = std::get_if<step::Fence>(&routine.steps[at].action);
      if (system.hierarchy && fence != nullptr && (fence->barrier || fence->meeting != 0))
        return true;
    }
  }
  return false;
}

}  // namespace shoal::progress
