#include "checker/progress/machine.hpp"

#include <algorithm>
#include <utility>

#include "checker/exec/waves.hpp"
#include "checker/exec/words.hpp"
#include "model/ir/scope.hpp"

namespace shoal::progress {

Machine::Machine(Mover& mover, const MachineRules& rules)
    : mover_(&mover),
      rules_(&rules),
      members_(mover.slice.system.invocations.size()),
      running_(members_.size()) {
  const System& system = mover.slice.system;
  mover.spend(4 * members_.size());
  std::map<std::uint32_t, bool> is_narrow;
  for (std::uint32_t id = 0; id < size(); ++id) {
    const std::uint32_t group = system.invocations[id].group;
    if (group == groups_.size()) groups_.emplace_back();
    ++groups_[group].expected;
    if (!system.hierarchy || system.is_dispatch) continue;
    for (const Step& step : mover.slice.routine_of(id).steps) {
      const auto* fence = std::get_if<step::Fence>(&step.action);
      if (fence == nullptr || fence->meeting == 0) continue;
      credits_[fence->meeting][id] = 0;
      const bool narrow = fence->tags.has(Tag::SubgroupScope);
      if (is_narrow.emplace(fence->meeting, narrow).first->second != narrow)
        throw OutOfReach("a barrier has several scopes");
    }
  }
}

bool Machine::can_move(std::uint32_t id) const {
  if (has_ended(id) || is_at_barrier(id) || thread(id).next == Move::Wave) return false;
  const std::optional<Hierarchy>& hierarchy = mover_->slice.system.hierarchy;
  return !hierarchy || std::all_of(hierarchy->precedences.begin(), hierarchy->precedences.end(),
                                   [&](Hierarchy::Precedence order) {
                                     return order.later != id || has_ended(order.earlier);
                                   });
}

void Machine::prepare(std::uint32_t id) {
  if (thread(id).next != Move::Start) return;
  advance(id);
  open_wave(id);
  open_barrier(mover_->slice.system.invocations[id].group);
}

Record Machine::move(std::uint32_t id, bool way) {
  SHOAL_ASSERT(can_move(id));
  prepare(id);
  Record record{id, thread(id).next, thread(id).at, thread(id).word};
  members_[id].has_started |= record.move <= Move::Barrier;
  switch (record.move) {
    case Move::Load:
    case Move::Store:
    case Move::Atomic: access(record); break;
    case Move::Barrier: arrive(id); break;
    case Move::Havoc: havoc(record.word); [[fallthrough]];
    case Move::Fork:
    case Move::Loop: advance(id, way ? 1 : 0); break;
    case Move::Start:
    case Move::Wave:
    case Move::End: break;
  }
  open_wave(id);
  open_barrier(mover_->slice.system.invocations[id].group);
  return record;
}

std::uint64_t Machine::hash_of(std::uint32_t id) const {
  const Member& member = members_[id];
  std::uint64_t hash = mover_->hash(id, member.thread);
  for (const auto& [number, credits] : credits_) {
    if (const auto own = credits.find(id); own != credits.end()) hash = mix(hash + 1, own->second);
  }
  return scramble({id, hash, member.has_started ? 1U : 0U, member.has_arrived ? 1U : 0U});
}

Machine::Cell& Machine::cell_at(const Address& word) {
  if (const auto found = cells_.find(word); found != cells_.end()) return found->second;
  constexpr std::uint64_t steps_to_make_a_cell = 40;
  mover_->spend(steps_to_make_a_cell);
  const bool is_undefined = havocs_.contains({word.memory, word.group, {}});
  Cell& cell = cells_[word] = {is_undefined ? Value::undefined() : mover_->initial(word, false),
                               none, rules_->watched != nullptr && rules_->watched->contains(word)};
  count(word, cell, true);
  return cell;
}

/// A word that is as it started adds nothing to the hash, as if it had no cell.
void Machine::count(const Address& word, const Cell& cell, bool is_added) {
  if (!cell.is_watched || (cell.writer == none && cell.value == mover_->initial(word, false)))
    return;
  const std::uint64_t part = scramble({word.hash(), cell.value.key(), cell.writer});
  hash_ += is_added ? part : 0 - part;
}

void Machine::set(const Address& word, Cell& cell, Value value, std::uint32_t group) {
  const Memory& memory = mover_->slice.system.memories[word.memory];
  const bool is_private = rules_->poisons_incoherent && memory.tags.has(Tag::Uav) &&
                          !memory.tags.has(Tag::Glc) && !memory.is_ordered;
  count(word, cell, false);
  cell.value = value;
  cell.writer = is_private ? group : none;
  count(word, cell, true);
}

void Machine::access(Record& record) {
  const std::uint32_t id = record.invocation;
  if (!thread(id).is_word_known) throw OutOfReach("an address depends on an unknown value");
  const std::uint32_t group = mover_->slice.system.invocations[id].group;
  Cell& cell = cell_at(record.word);
  const bool is_hidden =
      record.move == Move::Load && rules_->hides && rules_->hides(id, thread(id));
  if (record.move != Move::Store && !is_hidden && mover_->slice.role(id, record.step).is_used) {
    // A word that has been written may still owe its value to what it started as.
    mover_->initial(record.word, true);
    if (!std::exchange(cell.is_watched, true)) {
      count(record.word, cell, true);
      ++watched_;
    }
  }
  const bool is_incoherent =
      record.move == Move::Load && cell.writer != none && cell.writer != group;
  record.found = is_hidden || is_incoherent ? Value::undefined() : cell.value;
  record.written = advance(id, record.found);
  if (record.written) set(record.word, cell, *record.written, group);
}

void Machine::havoc(const Address& memory) {
  mover_->met_undefined = true;
  mover_->spend(cells_.size());
  if (havocs_.insert(memory).second) hash_ += scramble({memory.hash()});
  for (auto& [word, cell] : cells_) {
    if (word.memory == memory.memory && word.group == memory.group)
      set(word, cell, Value::undefined(), none);
  }
}

std::optional<Value> Machine::advance(std::uint32_t id, Value found) {
  const System& system = mover_->slice.system;
  members_[id].has_arrived = false;
  const std::optional<Value> written = mover_->move(id, members_[id].thread, found);
  if (!has_ended(id)) return written;
  --running_;
  // Only Vulkan's barriers wait for an invocation that has ended.
  if (!system.hierarchy) --groups_[system.invocations[id].group].expected;
  return written;
}

const step::Fence& Machine::fence_of(std::uint32_t id) const {
  return std::get<step::Fence>(mover_->slice.routine_of(id).steps[thread(id).at].action);
}

void Machine::arrive(std::uint32_t id) {
  members_[id].has_arrived = true;
  if (fence_of(id).meeting != 0) return arrive_at_numbered(id, fence_of(id));
  groups_[mover_->slice.system.invocations[id].group].arrived.push_back(id);
}

void Machine::open_wave(std::uint32_t id) {
  const System& system = mover_->slice.system;
  if (system.wave_sizes.empty() || can_move(id)) return;
  const Word member = system.invocations[id].member;
  const Word lanes = system.wave_sizes.front();
  const std::uint32_t first = id - member % lanes;
  for (bool has_moved = true; has_moved;) {
    std::vector<exec::Thread<Value>*> waiting;
    for (std::uint32_t lane = first; lane < size() && lane - first < lanes &&
                                     system.invocations[lane].group == system.invocations[id].group;
         ++lane) {
      if (can_move(lane)) return;
      waiting.push_back(thread(lane).next == Move::Wave ? &members_[lane].thread : nullptr);
    }
    exec::Words<std::nullptr_t> words{};
    exec::take_wave_step(words, mover_->slice.routine_of(id), waiting);
    has_moved = false;
    for (std::uint32_t i = 0; i < waiting.size(); ++i) {
      if (waiting[i] != nullptr) advance(first + i), has_moved = true;
    }
  }
}

void Machine::open_barrier(std::uint32_t group) {
  if (groups_[group].arrived.size() < groups_[group].expected) return;
  const std::vector<std::uint32_t> arrived = std::exchange(groups_[group].arrived, {});
  for (const std::uint32_t id : arrived) advance(id);
  for (const std::uint32_t id : arrived) open_wave(id);
}

void Machine::arrive_at_numbered(std::uint32_t id, const step::Fence& fence) {
  std::map<std::uint32_t, std::uint32_t>& credits = credits_[fence.meeting];
  if (credits[id] != 0) {
    --credits[id];
    advance(id);
    return;
  }
  std::vector<std::uint32_t> present;
  std::vector<std::uint32_t> absent;
  for (const auto& [other, credit] : credits) {
    if (!is_in_scope(mover_->slice.system, fence.tags, id, other)) continue;
    (is_at_barrier(other) && fence_of(other).meeting == fence.meeting ? present : absent)
        .push_back(other);
  }
  if (fence.quorum != 0 ? present.size() < fence.quorum : !absent.empty()) return;
  for (const std::uint32_t other : present) advance(other);
  // One that has ended will never use its credit, which would only keep states apart.
  for (const std::uint32_t other : absent) credits[other] += has_ended(other) ? 0 : 1;
}

}  // namespace shoal::progress
