#include "checker/explore/reduce/payloads.hpp"

#include <algorithm>
#include <map>

#include "checker/explore/machine.hpp"
#include "checker/explore/reduce/folds.hpp"

namespace shoal::explore {
namespace {

std::uint64_t hash_of_stores(const std::vector<PrivateStore>& stores, bool with_values) {
  std::uint64_t hash = 0;
  for (const PrivateStore& store : stores) hash = digest({hash, store.hash(with_values)});
  return hash;
}

/// The same pool for the same rows in every run, so that states with its names can be equal.
/// `uses` counts those of this run, which keeps two with the same rows apart.
std::uint32_t pool_of(Session& session, std::uint32_t step,
                      std::map<std::uint64_t, std::uint32_t>& uses, std::vector<Row> rows) {
  std::vector<std::pair<std::uint64_t, Row>> keyed;
  std::uint64_t key = digest({step});
  for (Row& row : rows) {
    std::uint64_t hash = 0;
    for (const Cell cell : row) hash = digest({hash, cell.key()});
    key += hash;
    keyed.emplace_back(hash, std::move(row));
  }
  const auto [known, is_new] = session.payload_pools.try_emplace(digest({key, uses[key]++}));
  if (!is_new) return known->second;
  std::sort(keyed.begin(), keyed.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  Pool pool{.site = step};
  for (auto& [hash, row] : keyed) pool.rows.push_back(std::move(row));
  return known->second = session.names.add_pool(std::move(pool));
}

}  // namespace

bool Parties::form(Machine& machine, const std::vector<std::uint32_t>& members) {
  Names& names = machine.session.names;
  const Machine::Thread& first = machine.threads[members.front()];
  std::vector<Slot> payload;
  for (const Slot slot : machine.plan.of(members.front()).live.at(first.at)) {
    const auto differs = [&](std::uint32_t id) {
      return machine.threads[id].slots[slot] != first.slots[slot];
    };
    if (std::any_of(members.begin(), members.end(), differs)) payload.push_back(slot);
  }
  std::vector<Row> rows;
  for (const std::uint32_t id : members) {
    if (machine.threads[id].member.party != none || !machine.plan.names[id].empty()) return false;
    Row& row = rows.emplace_back();
    for (const Slot slot : payload) {
      row.push_back(machine.threads[id].slots[slot]);
      if (!names.is_total(row.back()) || names.has_names(row.back())) return false;
    }
  }
  if (payload.empty()) return false;

  const std::uint32_t pool =
      pool_of(machine.session, machine.site_of(members.front()).step, pool_uses_, std::move(rows));
  for (const std::uint32_t id : members) {
    Machine::Thread& thread = machine.threads[id];
    thread.member.party = static_cast<std::uint32_t>(parties_.size());
    for (std::uint32_t field = 0; field < payload.size(); ++field)
      thread.slots[payload[field]] = names.name({pool, none}, field);
    machine.note_stop(id);
  }
  parties_.push_back({pool, 0, static_cast<std::uint32_t>(members.size())});
  return true;
}

void Parties::take_draw(Machine& machine, std::uint32_t id) {
  Machine::Thread& thread = machine.threads[id];
  if (thread.member.draw != none) return;
  Party& party = parties_[thread.member.party];
  thread.member.draw = party.draws++;
  for (Cell& cell : thread.slots)
    cell = machine.session.names.with_draw(cell, {party.pool, none}, thread.member.draw);
  thread.arms.number(machine.session.names, party.pool, thread.member.draw);
}

Cell Parties::commit(Machine& machine, std::uint32_t id, Cell value) {
  Names& names = machine.session.names;
  if (!names.has_unnumbered(value)) return value;
  take_draw(machine, id);
  const Member& member = machine.threads[id].member;
  return names.with_draw(value, {parties_[member.party].pool, none}, member.draw);
}

bool Parties::is_own(Machine& machine, std::uint32_t id, Cell index) {
  const Member& member = machine.threads[id].member;
  return member.party != none && machine.session.names.only_draw(index) ==
                                     Draw{machine.parties.parties_[member.party].pool, member.draw};
}

void Parties::defer(Machine& machine, std::uint32_t id, exec::Access<Cell> access, Cell value) {
  Names& names = machine.session.names;
  const Draw own = names.only_draw(access.place[0]).value();
  if (!access.when.is_word() && names.only_draw(access.when) != own)
    machine.session.retreat(access.place[0]);
  access.place[0] = names.generic(access.place[0], own);
  access.when = names.generic(access.when, own);
  machine.threads[id].member.stores.push_back({machine.site_of(id).step, access, value});
}

void Parties::leave(Machine& machine, std::uint32_t id) {
  take_draw(machine, id);
  Member& member = machine.threads[id].member;
  Party& party = parties_[member.party];
  if (!member.stores.empty()) {
    party.stores.resize(machine.session.names.pool(party.pool).rows.size());
    party.stores[member.draw] = std::move(member.stores);
  }
  if (--party.running == 0) finish(machine, id, party);
}

void Parties::dismiss_last(Machine& machine, std::uint32_t id) {
  Machine::Thread& thread = machine.threads[id];
  if (thread.member.party == none || parties_[thread.member.party].running != 1 ||
      thread.arms.are_apart())
    return;
  Names& names = machine.session.names;
  std::vector<Cell> slots = thread.slots;
  for (const Slot slot : machine.plan.of(id).live.at(thread.at)) {
    slots[slot] = resolve(names, slots[slot]);
    if (names.has_names(slots[slot])) return;
  }
  // It could yet make the store to its own word that the others have made.
  if (!parties_[thread.member.party].stores.empty() || !thread.member.stores.empty()) return;
  thread.slots = std::move(slots);
  leave(machine, id);
  thread.member = {.escrow = thread.member.escrow};
}

void Parties::disband(Machine& machine, const std::vector<std::uint32_t>& arrived) {
  if (parties_.empty()) return;
  Names& names = machine.session.names;
  std::map<std::uint32_t, std::vector<std::uint32_t>> present;
  for (const std::uint32_t id : arrived) {
    if (machine.threads[id].member.party != none)
      present[machine.threads[id].member.party].push_back(id);
  }
  for (const auto& [number, members] : present) {
    const std::uint32_t pool = parties_[number].pool;
    const std::vector<Slot>& live =
        machine.plan.of(members.front()).live.at(machine.threads[members.front()].at);
    // The registers of a member, as functions of whichever payload.
    const auto registers = [&](std::uint32_t id) {
      Row row;
      for (const Slot slot : live)
        row.push_back(names.generic(machine.threads[id].slots[slot],
                                    {pool, machine.threads[id].member.draw}));
      return row;
    };
    const Row common = registers(members.front());
    const exec::HappensBefore& order = machine.memory.shadow.order;
    const auto is_alike = [&, first = members.front()](std::uint32_t id) {
      const Machine::Thread& thread = machine.threads[id];
      return thread.at == machine.threads[first].at && thread.member.stores.empty() &&
             order.hash(id) == order.hash(first) && registers(id) == common;
    };
    const auto is_own = [&](Cell cell) {
      return !names.has_names(cell) || names.only_draw(cell) == Draw{pool, none};
    };
    if (members.size() != names.pool(pool).rows.size() ||
        !std::all_of(common.begin(), common.end(), is_own) ||
        !std::all_of(members.begin(), members.end(), is_alike))
      continue;

    anonymize(machine, members, false, stranger_code(names.pool(pool).site, true));
    for (std::size_t i = 0; i < members.size(); ++i) {
      Machine::Thread& thread = machine.threads[members[i]];
      thread.member = {};
      for (std::size_t k = 0; k < live.size(); ++k)
        thread.slots[live[k]] = names.with_row(common[k], {pool, none}, names.pool(pool).rows[i]);
    }
    parties_[number].running = 0;
    machine.memory.resolve_names();
  }
}

// Each member has stored to the word that its payload picks, so each such word has been stored to.
// If the values are not one function of the payload, they are the rows of another pool.
void Parties::finish(Machine& machine, std::uint32_t id, Party& party) {
  Session& session = machine.session;
  Names& names = session.names;
  const std::uint32_t site = names.pool(party.pool).site;
  const std::vector<std::vector<PrivateStore>> stores = std::exchange(party.stores, {});
  for (const std::vector<PrivateStore>& own : stores) {
    if (hash_of_stores(own, false) != hash_of_stores(stores.front(), false))
      session.retreat(site, &Leeway::payloads);
  }
  for (std::size_t i = 0; !stores.empty() && i < stores.front().size(); ++i) {
    const auto& [step, access, unused] = stores.front()[i];
    std::vector<Row> values;
    bool is_one_function = true;
    const auto generic = [&](std::uint32_t draw) {
      return names.generic(stores[draw][i].value, {party.pool, draw});
    };
    for (std::uint32_t draw = 0; draw < stores.size(); ++draw) {
      values.push_back({names.with_draw(stores[draw][i].value, {party.pool, none}, draw)});
      is_one_function = is_one_function && generic(draw) == generic(0) &&
                        names.draws_in(generic(draw)).size() <= 1;
      if (!names.is_total(values.back()[0])) session.retreat(site, &Leeway::payloads);
    }
    const std::uint32_t pool =
        is_one_function ? none : names.add_pool({.site = site, .rows = values});
    for (std::uint32_t draw = 0; draw < stores.size(); ++draw) {
      const auto own = [&](Cell cell) {
        return names.with_row(cell, {party.pool, none}, names.pool(party.pool).rows[draw]);
      };
      if (Inputs::concrete(own(access.when)) == Value(0)) continue;
      const WordId word = machine.memory.word_at(machine.address_of(
          id, access.memory, {own(access.place[0]), access.place[1], access.place[2]}));
      machine.note_touch(id, word, ColdAccess | ColdWrite);
      machine.memory.store_privately(
          step, site, word, is_one_function ? own(generic(draw)) : names.name({pool, draw}));
    }
  }
  machine.memory.resolve_names();
}

void Parties::note_access(Machine& machine, std::uint32_t id, WordId word, bool may_write) {
  if (latest_.empty()) latest_.resize(machine.threads.size(), none);
  if (latest_[id] == none || touches_[latest_[id]].word != word) {
    touches_.push_back({word, latest_[id]});
    latest_[id] = static_cast<std::uint32_t>(touches_.size() - 1);
  }

  const std::uint32_t number = std::exchange(machine.threads[id].member.escrow, none);
  if (number == none) return;
  // Only an atomic that surely writes keeps up the release sequence, and the last finds it
  // unbroken.
  Escrow& escrow = escrows_[number];
  const Habit& habit = (*machine.session.graph)[machine.threads[id].node].habit;
  const Manner manner = machine.site_of(id).manner;
  const bool continues = may_write && manner.kind == Manner::Kind::Atomic && !manner.only_writes &&
                         habit.when == Cell(Value(all_ones)) &&
                         escrow.stores == machine.memory.conflicting_stores;
  if (escrow.awaited == none) return;
  escrow.awaited = continues ? escrow.awaited - 1 : none;
  if (escrow.awaited == 0)
    machine.memory.shadow.order.vouch(number + 1, machine.memory.shadow[escrow.word].release);
}

void Parties::anonymize(Machine& machine, const std::vector<std::uint32_t>& members,
                        bool whole_groups, std::uint32_t code) {
  exec::Shadow& shadow = machine.memory.shadow;
  // Each invocation whose accesses go, with the member that stands for it.
  std::unordered_map<std::uint32_t, std::uint32_t> deputies;
  std::set<std::uint32_t> groups;
  for (const std::uint32_t id : members) {
    deputies[id] = id;
    if (!groups.insert(machine.group_of(id)).second || !whole_groups) continue;
    for (const std::uint32_t mate : machine.plan.groups[machine.group_of(id)])
      deputies.try_emplace(mate, id);
  }
  std::set<WordId> words;
  for (const auto& [id, deputy] : deputies) {
    for (std::uint32_t at = has_past(id) ? std::exchange(latest_[id], none) : none; at != none;
         at = touches_[at].earlier)
      words.insert(touches_[at].word);
  }
  machine.session.spend(10 * (deputies.size() + words.size()));

  const bool crosses_groups = whole_groups || groups.size() > 1;
  const auto escrow = static_cast<std::uint32_t>(escrows_.size());
  bool needs_escrow = false;
  for (const WordId word : words) {
    const Memory& memory = shadow.memory_of(word);
    if (memory.per_group && crosses_groups) continue;
    shadow.restamp(word, [&](const exec::Stamp& stamp) -> std::optional<exec::Stamp> {
      const auto deputy = deputies.find(stamp.invocation);
      if (deputy == deputies.end()) return std::nullopt;
      const bool is_released = machine.threads[deputy->second].word != none &&
                               escrow + 1 < exec::HappensBefore::strangers &&
                               memory.tags.has(Tag::Glc) &&
                               shadow.order.has_released(deputy->second, stamp);
      needs_escrow |= is_released;
      if (crosses_groups && !memory.tags.has(Tag::Glc) && shadow[word].writer != none)
        shadow[word].writer = some_group;
      return exec::Stamp{shadow.order.stranger(is_released ? escrow + 1 : 0), code,
                         crosses_groups ? none : stamp.epoch};
    });
  }
  for (const std::uint32_t id : members)
    machine.threads[id].member.escrow = needs_escrow ? escrow : none;
  if (needs_escrow)
    escrows_.push_back({machine.threads[members.front()].word,
                        static_cast<std::uint32_t>(members.size()),
                        machine.memory.conflicting_stores});
}

std::uint64_t Parties::hash(const Member& member) {
  return digest({member.party, member.draw, member.escrow, hash_of_stores(member.stores, true)});
}

std::uint64_t Parties::hash() const {
  std::uint64_t all = 0;
  for (std::size_t i = 0; i < parties_.size(); ++i) {
    const Party& party = parties_[i];
    if (party.running == 0) continue;
    all = digest({all, i, party.pool, party.draws});
    for (const std::vector<PrivateStore>& stores : party.stores)
      all = digest({all, hash_of_stores(stores, true)});
  }
  for (const Escrow& escrow : escrows_) all = digest({all, escrow.awaited});
  return all;
}

}  // namespace shoal::explore
