#include "checker/explore/reduce/transactions.hpp"

#include <algorithm>

#include "checker/explore/reduce/folds.hpp"
#include "checker/explore/reduce/handover.hpp"
#include "checker/explore/reduce/tickets.hpp"

namespace shoal::explore {
namespace {

/// A step at which so many in a row have begun no transaction is not looked at again.
constexpr unsigned max_misses = 4;
/// The batches of transactions are numbered from here, and the pools of tickets from 0.
constexpr std::uint32_t first_batch = 1U << 31;

}  // namespace

bool Transactions::take(std::uint32_t id, const Address& address,
                        const std::function<void(exec::Access<Cell>, Cell)>& store) {
  const Site site = machine_.site_of(id);
  if (!hot_[site.step] || site.manner.kind == Manner::Kind::Store ||
      misses_[site.step] == max_misses)
    return false;
  std::optional<Summary> summary = find(id, address);
  const bool is_draw = summary && kinds_.at(site.step) == Transaction::Draw;
  if (!summary || !(is_draw ? draw(id, *summary) : is_fit(site, *summary)))
    return ++misses_[site.step], false;
  misses_[site.step] = 0;

  if (!is_draw) apply(id, *summary);
  Machine::Thread& thread = machine_.threads[id];
  for (const auto& [at, access, value] : summary->stores) {
    thread.at = at;
    store(access, value);
  }
  thread.slots = std::move(summary->thread.slots);
  thread.at = summary->thread.at;
  thread.rounds = std::move(summary->rounds);
  for (const Tags tags : tags_of(id, summary->last_fences))
    machine_.memory.fence({&id, 1}, tags, false);
  machine_.session.reductions.insert("transactions");
  if (summary->section) machine_.session.reductions.insert("waits");
  return true;
}

std::optional<Summary> Transactions::find(std::uint32_t id, const Address& address) {
  const std::uint32_t step = machine_.site_of(id).step;
  if (const auto known = kinds_.find(step); known != kinds_.end())
    return summary_of(machine_, id, address, known->second);
  for (const Transaction kind :
       {Transaction::Retry, Transaction::SpinLock, Transaction::TicketLock, Transaction::Draw}) {
    if (std::optional<Summary> summary = summary_of(machine_, id, address, kind))
      return kinds_[step] = kind, summary;
  }
  return std::nullopt;
}

/// Puts its ticket in the place of what the loop found, if it gets one.
bool Transactions::draw(std::uint32_t id, Summary& summary) {
  Names& names = machine_.session.names;
  const Summary::Part& part = summary.parts.front();
  const bool may_be_incoherent = machine_.memory.shadow.order.is_incoherent(
      id, machine_.plan.system.memories[part.address.memory], some_group);
  if (!machine_.plan.reductions.tickets ||
      (part.has_loads && (machine_.session.needs_defined_values || may_be_incoherent)))
    return false;
  const auto with = [&](Cell cell, Cell found) { return names.with_row(cell, {0, 1}, {found}); };
  const std::optional<Cell> ticket =
      tickets_.take(machine_.site_of(id), machine_.memory.word_at(part.address),
                    with(part.result, names.probe(0)));
  if (!ticket) return false;
  for (Cell& cell : summary.thread.slots) cell = with(cell, *ticket);
  for (PrivateStore& store : summary.stores) store.value = with(store.value, *ticket);
  return true;
}

/// Whether each word that it reads is a plain value, and so is each that it writes.
bool Transactions::is_fit(const Site& site, const Summary& summary) {
  Names& names = machine_.session.names;
  for (const Summary::Part& part : summary.parts) {
    const bool is_unguarded =
        part.role == Summary::Role::Retried || part.role == Summary::Role::Lock;
    const bool may_race = machine_.plan.may_race && part.has_stores &&
                          machine_.plan.system.memories[part.address.memory].per_group;
    // What lint asks is whether any plain access races.
    if (is_unguarded && (may_race || (machine_.session.needs_defined_values &&
                                      (part.has_loads || part.has_stores))))
      return false;
    const WordId word = machine_.memory.word_at(part.address);
    tickets_.plain(site, word);  // This may put a name in the word.
    Cell& value = machine_.memory.values[word];
    value = resolve(names, value);
    if (!value.is_word() || !names.has_only_probes(part.result)) return false;
  }
  return true;
}

void Transactions::apply(std::uint32_t id, const Summary& summary) {
  RunMemory& memory = machine_.memory;
  const Site site = machine_.site_of(id);
  Operation operation;
  std::vector<Cell> found;
  for (const Summary::Part& part : summary.parts) {
    found.push_back(memory.values[memory.word_at(part.address)]);
    SHOAL_ASSERT(found.back().is_word());
    operation.places.push_back(
        join_batch(id, part, operation.places.empty() ? none : operation.places.front()));
    operation.results.push_back(part.result);
  }
  if (summary.section)
    note_section(id, operation.places.front(),
                 batches_[operation.places[summary.section->released]].word, *summary.section);

  const std::vector<Cell> left = operation.on(machine_.session.names, found);
  for (std::size_t i = 0; i < summary.parts.size(); ++i) {
    const Summary::Part& part = summary.parts[i];
    Batch& batch = batches_[operation.places[i]];
    batch.latest = left[i];
    operations_.note_value(operation.places[i], batch.latest.word());
    if (part.role == Summary::Role::Read) {
      memory.record(site, batch.word, exec::AccessKind::Load, 0);
    } else if (part.role == Summary::Role::Counted) {
      for (const std::uint32_t at : part.blind_steps) {
        Site blind = machine_.site_of(id, at);
        blind.synchronizes = false;
        memory.update(blind, batch.word, 0, batch.latest);
      }
      memory.only_counted[batch.word] = part.family;
    } else {
      memory.write_in_any_order(site, batch.word, batch.latest, first_batch + operation.places[i]);
      memory.shadow[batch.word].release = {};
    }
  }
  operations_.add(std::move(operation));
}

std::uint32_t Transactions::join_batch(std::uint32_t id, const Summary::Part& part,
                                       std::uint32_t lock) {
  using Role = Summary::Role;
  RunMemory& memory = machine_.memory;
  const WordId word = memory.word_at(part.address);
  if (part.role == Role::Counted || part.role == Role::Read) lock = none;
  const auto [entry, is_first] = open_.try_emplace(word);
  // Transactions can change places on their retried word, but a read of this one sees only the
  // earlier.
  const auto counted = memory.only_counted.find(word);
  const bool goes_on_counting =
      counted != memory.only_counted.end() && counted->second == part.family;
  const auto has_ended = [&](const Batch& batch) {
    return batch.role != part.role || batch.lock != lock ||
           (part.role == Role::Counted ? !goes_on_counting : batch.latest != memory.values[word]);
  };
  if (is_first || has_ended(batches_[entry->second])) {
    using Kind = Operations::Kind;
    entry->second =
        operations_.add_place(part.role == Role::Counted                           ? Kind::Blind
                              : part.role == Role::Lock || part.role == Role::Read ? Kind::Aside
                                                                                   : Kind::Shared,
                              memory.values[word].word());
    batches_.push_back({word, part.role, lock, memory.shadow[word].writer, id});
    SHOAL_ASSERT(entry->second + 1 == batches_.size());
  }
  Batch& batch = batches_[entry->second];
  batch.has_several_members |= batch.member != id;
  batch.has_several_groups |= machine_.group_of(batch.member) != machine_.group_of(id);
  if (part.has_loads) {
    batch.loader = id;
    const std::uint32_t writer =
        part.role == Role::Read ? memory.shadow[word].writer : batch.writer;
    is_broken_ |= memory.shadow.order.is_incoherent(id, memory.shadow.memory_of(word), writer);
  }
  return entry->second;
}

void Transactions::note_section(std::uint32_t id, std::uint32_t batch, WordId released,
                                const Summary::Section& section) {
  Lock& lock = locks_.try_emplace(batch, Lock{released, section.held}).first->second;
  lock.has_one_value &= lock.held == section.held;
  lock.needs_one_value |= section.needs_same_value;
  is_broken_ |= lock.released != released;
  is_broken_ |= lock.needs_one_value && !lock.has_one_value;
  const auto add = [&](std::vector<std::vector<Tags>>& all, const Fences& fences) {
    const std::vector<Tags> tags = tags_of(id, fences);
    if (std::find(all.begin(), all.end(), tags) == all.end()) all.push_back(tags);
  };
  for (const Fences& fences : section.openings) add(lock.openings, fences);
  for (const Fences& fences : section.closings) add(lock.closings, fences);
}

std::vector<Tags> Transactions::tags_of(std::uint32_t id, const Fences& fences) const {
  std::vector<Tags> tags;
  for (const std::uint32_t at : fences)
    tags.push_back(std::get<step::Fence>(machine_.routine_of(id).steps[at].action).tags);
  return tags;
}

bool Transactions::is_sound(const Batch& batch) const {
  const exec::Shadow& shadow = machine_.memory.shadow;
  const Memory& memory = shadow.memory_of(batch.word);
  if (batch.role != Summary::Role::Read && batch.loader != none && batch.has_several_groups &&
      shadow.order.is_incoherent(batch.loader, memory, some_group))
    return false;
  if (batch.role != Summary::Role::Guarded || !batch.has_several_members) return true;
  const Batch& guard = batches_[batch.lock];
  const Lock& lock = locks_.at(batch.lock);
  for (const std::vector<Tags>& closing : lock.closings) {
    for (const std::vector<Tags>& opening : lock.openings) {
      if (!hands_on(machine_.plan.model, shadow.memory_of(lock.released), memory, closing, opening,
                    guard.has_several_groups))
        return false;
    }
  }
  return true;
}

bool Transactions::finish() {
  return !is_broken_ && std::all_of(batches_.begin(), batches_.end(), [&](const Batch& batch) {
    return is_sound(batch);
  }) && operations_.commute(machine_.session);
}

}  // namespace shoal::explore
