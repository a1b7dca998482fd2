#include "checker/progress/witness.hpp"

#include <algorithm>

namespace shoal::progress {
namespace {

constexpr std::size_t max_invocations_shown = 4;
constexpr std::size_t max_events_each = 10;

WordProbe probe_of(const Address& word) { return {word.memory, word.group, word.place}; }

void add_events(const Slice& slice, std::span<const Record> records, bool repeats,
                std::unordered_map<Address, std::uint32_t, HashAddress>& latest, Hang& hang) {
  using Kind = Hang::Event::Kind;
  for (const Record& record : records) {
    if (record.move > Move::Barrier || record.move == Move::Havoc) continue;
    Hang::Event event{Kind::Barrier, record.invocation,
                      slice.routine_of(record.invocation).steps[record.step].instruction};
    event.repeats = repeats;
    if (record.move == Move::Barrier) {
      hang.events.push_back(event);
      continue;
    }
    event.word = probe_of(record.word);
    if (record.move != Move::Store) {
      Hang::Event& read = hang.events.emplace_back(event);
      read.kind = Kind::Read;
      read.value = record.found;
      if (const auto write = latest.find(record.word); write != latest.end())
        read.source = write->second;
    }
    if (!record.written || (record.move == Move::Atomic && !record.changes())) continue;
    event.kind = Kind::Write;
    event.value = *record.written;
    latest[record.word] = static_cast<std::uint32_t>(hang.events.size());
    hang.events.push_back(event);
  }
}

/// The more that a move of a cycle tells of why the loop goes on, the higher.
int interest_of(const Slice& slice, const Record& record) {
  if (record.move > Move::Atomic) return record.move == Move::Loop ? 2 : 1;
  const StepRole& role = slice.role(record.invocation, record.step);
  return role.steers ? 5 : role.is_used ? 4 : 3;
}

void add_waiters(const Machine& machine, std::span<const Record> cycle, Hang& hang) {
  using Kind = Hang::Waiter::Kind;
  const Slice& slice = machine.mover().slice;
  std::vector<const Record*> telling(machine.size());
  std::vector<bool> changes(machine.size());
  for (const Record& record : cycle) {
    const Record*& best = telling[record.invocation];
    if (best == nullptr || interest_of(slice, record) > interest_of(slice, *best)) best = &record;
    if (record.changes()) changes[record.invocation] = true;
  }
  for (std::uint32_t id = 0; id < machine.size(); ++id) {
    if (machine.has_ended(id)) continue;
    const Record* record = telling[id];
    const Kind kind = record != nullptr           ? (changes[id] ? Kind::Writes : Kind::Spins)
                      : machine.is_at_barrier(id) ? Kind::Barrier
                      : machine.can_move(id)      ? Kind::Starved
                                                  : Kind::Follows;
    Hang::Waiter& waiter = hang.waiters.emplace_back(Hang::Waiter{kind, id});
    waiter.has_started = machine.has_started(id);
    const std::vector<Step>& steps = slice.routine_of(id).steps;
    const std::uint32_t at = record != nullptr ? record->step : machine.thread(id).at;
    if (at < steps.size()) waiter.instruction = steps[at].instruction;
    if (record == nullptr || record->move > Move::Atomic) continue;
    waiter.word = probe_of(record->word);
    waiter.value = record->move == Move::Store ? record->written.value() : record->found;
  }
}

}  // namespace

Hang hang_of(const Machine& machine, std::span<const Record> prefix,
             std::span<const Record> cycle) {
  const Mover& mover = machine.mover();
  Hang hang;
  std::unordered_map<Address, std::uint32_t, HashAddress> latest;
  add_events(mover.slice, prefix, false, latest, hang);
  add_events(mover.slice, cycle, true, latest, hang);
  add_waiters(machine, cycle, hang);
  const auto forks = [](const Record& record) { return record.move == Move::Fork; };
  hang.tests_undefined = std::any_of(prefix.begin(), prefix.end(), forks) ||
                         std::any_of(cycle.begin(), cycle.end(), forks);
  for (const auto& [word, value] : mover.inputs_read) {
    if (word.memory != none)
      hang.inputs.push_back({mover.slice.system.memories[word.memory].name, word.place[0], value});
  }
  trim(hang);
  return hang;
}

void trim(Hang& hang) {
  std::stable_sort(hang.waiters.begin(), hang.waiters.end(),
                   [](const Hang::Waiter& a, const Hang::Waiter& b) {
                     return std::pair(a.kind, !a.has_started) < std::pair(b.kind, !b.has_started);
                   });
  std::map<std::uint32_t, std::size_t> room;
  for (const Hang::Waiter& waiter : hang.waiters) {
    if (room.size() < max_invocations_shown) room[waiter.invocation] = max_events_each;
  }
  // Of a cycle the first events are kept, and of what leads to it, the last.
  std::vector<bool> is_kept(hang.events.size());
  const auto keep = [&](std::size_t i) {
    const Hang::Event& event = hang.events[i];
    if (room.size() < max_invocations_shown) room.try_emplace(event.invocation, max_events_each);
    const auto left = room.find(event.invocation);
    if (left == room.end() || left->second == 0) return;
    --left->second;
    is_kept[i] = true;
    if (event.source) is_kept[*event.source] = true;
  };
  for (std::size_t i = 0; i < is_kept.size(); ++i) {
    if (hang.events[i].repeats) keep(i);
  }
  for (std::size_t i = is_kept.size(); i-- > 0;) {
    if (!hang.events[i].repeats) keep(i);
  }
  std::vector<Hang::Event> kept;
  std::vector<std::uint32_t> moved(is_kept.size());
  for (std::size_t i = 0; i < is_kept.size(); ++i) {
    moved[i] = static_cast<std::uint32_t>(kept.size());
    if (is_kept[i]) kept.push_back(hang.events[i]);
  }
  for (Hang::Event& event : kept) {
    if (event.source) event.source = moved[*event.source];
  }
  hang.events = std::move(kept);
}

}  // namespace shoal::progress
