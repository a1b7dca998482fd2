#include "checker/explore/memory.hpp"

#include <algorithm>
#include <utility>

#include "checker/explore/reduce/folds.hpp"

namespace shoal::explore {

using Kind = Manner::Kind;

RunMemory::RunMemory(Session& session, const Trial* trial, Conflicts& conflicts)
    : inputs(session.plan.system, session.terms,
             trial != nullptr ? std::optional(trial->seed) : std::nullopt),
      shadow(session.plan.system.memories, session.plan.population, session.plan.model),
      session_(session),
      plan_(session.plan),
      trial_(trial),
      conflicts_(conflicts) {
  if (trial == nullptr || trial->loads == Trial::Loads::Latest || plan_.model.sequential) return;
  staleness_.emplace(plan_);
  last_stale_.resize(plan_.system.invocations.size(), {none, none});
}

WordId RunMemory::word_at(const Address& address) {
  const WordId id = shadow.find_or_add(address);
  if (id == values.size())
    values.push_back(inputs.initial(address.memory, Value(address.place[0])));
  return id;
}

WordIndex RunMemory::index_of(WordId word) {
  if (indices_.size() <= word) indices_.resize(shadow.words(), none);
  if (indices_[word] == none) indices_[word] = session_.graph->index_of(shadow[word].address);
  return indices_[word];
}

const std::vector<WordId>& RunMemory::shared_words(std::uint32_t group) {
  for (; sorted_words_ < shadow.words(); ++sorted_words_) {
    if (shadow.memory_of(sorted_words_).per_group)
      shared_words_[shadow[sorted_words_].address.group].push_back(sorted_words_);
  }
  return shared_words_[group];
}

Written RunMemory::latest(const Address& address) {
  const std::optional<WordId> id = shadow.find(address);
  return id ? Written{values[*id], shadow[*id].writer}
            : Written{inputs.initial(address.memory, Value(address.place[0]))};
}

bool RunMemory::is_incoherent(const Site& site, MemoryId memory, const Written& written) const {
  return site.manner.kind == Kind::Load &&
         shadow.order.is_incoherent(site.invocation, plan_.system.memories[memory], written.group);
}

Cell RunMemory::peek(const Site& site, const Address& address) {
  const Written written = latest(address);
  return plan_.model.incoherent.poisons && is_incoherent(site, address.memory, written)
             ? Value::undefined()
             : written.value;
}

bool RunMemory::read_would_show(const Site& site, const Address& address) {
  return !saw_incoherent && is_incoherent(site, address.memory, latest(address));
}

bool RunMemory::rewrite_would_show(std::uint32_t invocation, const Address& address,
                                   bool is_first) {
  if (plan_.system.memories[address.memory].per_group) return is_first && plan_.may_race;
  return plan_.has_group_coherent_loads[address.memory] && plan_.model.incoherent.matters() &&
         latest(address).group != plan_.system.invocations[invocation].group;
}

std::size_t RunMemory::choose_staleness(const Site& site, WordId word) {
  if (!staleness_ || site.manner.kind != Kind::Load || !conflicts_.steps[site.step]) return 0;
  // A load that repeats is taken to be spinning, and must see the news in the end.
  const std::pair here(site.step, word);
  if (std::exchange(last_stale_[site.invocation], here) == here) return 0;
  const std::size_t slack =
      staleness_->slack(word, site.invocation, space_of(shadow.memory_of(word)));
  const std::uint64_t draw = scramble({trial_->seed, draws_++});
  if (trial_->loads == Trial::Loads::Oldest) return slack;
  return draw % 2 == 0 ? 0 : draw / 2 % (slack + 1);
}

Cell RunMemory::read(const Site& site, WordId word, std::uint32_t number) {
  const std::size_t skipped = choose_staleness(site, word);
  const Written written = skipped == 0 ? Written{values[word], shadow[word].writer}
                                       : staleness_->load(word, site.invocation, skipped);
  const bool incoherent = is_incoherent(site, shadow[word].address.memory, written);
  if (incoherent && (written.group == some_group || shadow.order.is_adrift(site.invocation)))
    session_.retreat(&Leeway::groups);
  saw_incoherent |= incoherent;
  saw_stale |= skipped != 0;
  // A proof does not try the orders of blind atomics, so it must not lean on the one that it took.
  if (skipped == 0 && !incoherent && site.synchronizes && !site.manner.only_writes &&
      (trial_ != nullptr || site.manner.kind != Kind::Blind)) {
    shadow.observe(word, site.invocation);
    if (const exec::Release& release = shadow[word].release;
        watches && (release.device != 0 || release.group != none)) {
      acquired_.resize(plan_.system.invocations.size());
      acquired_[site.invocation] |= release.device != 0 ? 2 : 1;
      if (release.device != 0 && plan_.has_barriers)
        acquiring_groups_.insert(plan_.population.group_of[site.invocation]);
    }
  }
  if (site.manner.kind == Kind::Load && skipped == 0) finish(site, word, number, std::nullopt);

  const bool poisoned = (incoherent && plan_.model.incoherent.poisons) ||
                        (trial_ != nullptr && trial_->poisoned.contains({site.invocation, number}));
  const Cell found = poisoned ? Value::undefined() : written.value;
  if (Incident* incident = logged(site, word)) {
    incident->found = found.value();
    incident->is_stale = written.value != values[word];
  }
  return found;
}

void RunMemory::update(const Site& site, WordId word, std::uint32_t number,
                       std::optional<Cell> value) {
  if (value && trial_ != nullptr && trial_->log != nullptr)
    trial_->log->back().written = value->value();
  finish(site, word, number, value);
}

void RunMemory::store(const Site& site, WordId word, Cell value) {
  if (Incident* incident = logged(site, word)) incident->written = value.value();
  finish(site, word, std::nullopt, value);
}

Incident* RunMemory::logged(const Site& site, WordId word) {
  if (trial_ == nullptr || trial_->log == nullptr) return nullptr;
  trial_->log->push_back(
      {site.invocation, site.step - plan_.of(site.invocation).first_step, shadow[word].address});
  return &trial_->log->back();
}

void RunMemory::finish(const Site& site, WordId id, std::optional<std::uint32_t> read,
                       std::optional<Cell> value) {
  using enum exec::AccessKind;
  const Memory& memory = shadow.memory_of(id);
  const std::uint32_t group = plan_.system.invocations[site.invocation].group;
  const exec::AccessKind kind = !read                            ? Store
                                : value                          ? AtomicWrite
                                : site.manner.kind == Kind::Load ? Load
                                                                 : AtomicRead;
  record(site, id, kind, read ? 0 : value->key());
  if (trial_ != nullptr && plan_.may_race && memory.per_group)
    races_.add(id, {shadow.order.stamp(site.invocation, SharedSpace),
                    shadow.order.view(site.invocation, memory, group), read, value.has_value()});
  if (staleness_ && !plan_.unseen[shadow[id].address.memory]) {
    staleness_->touch(id, site.invocation, {values[id], shadow[id].writer},
                      value ? std::optional(Written{*value, group}) : std::nullopt);
  }
  if (!value) return;
  set(id, *value);
  if (!read || site.manner.only_writes) conflicting_stores += conflicts_.steps[site.step] ? 1U : 0U;
  shadow.publish(id, site.invocation, read && !site.manner.only_writes);
  if (!site.synchronizes) shadow[id].release = {};
  if (shadow.order.is_adrift(site.invocation)) shadow[id].writer = some_group;
}

void RunMemory::set(WordId word, Cell value) {
  if (watches) {
    changed.push_back(word);
    if (session_.names.has_names(value) && !session_.names.has_names(values[word]))
      named_words_.push_back(word);
  }
  values[word] = value;
}

void RunMemory::record(const Site& site, WordId word, exec::AccessKind kind, std::uint64_t stored) {
  record(site, word, shadow.now(word, site.invocation, site.step, kind, stored));
}

void RunMemory::record(const Site& site, WordId word, const exec::Record& access) {
  if (const auto counted = only_counted.find(word);
      counted != only_counted.end() &&
      (site.manner.kind != Kind::Blind || site.manner.family != counted->second))
    only_counted.erase(counted);
  if (const std::optional<exec::Record> strangers = conflicts_.find(plan_, shadow, word, access)) {
    const std::uint32_t code = strangers->stamp.fences;
    session_.retreat(code / 2, code % 2 != 0 ? &Leeway::payloads : &Leeway::pasts);
  }
  shadow.record(word, access);
}

void RunMemory::write_in_any_order(const Site& site, WordId word, Cell value, std::uint32_t batch) {
  // As stores of one value, which no real store has, they conflict with all but each other.
  exec::Record access =
      shadow.now(word, site.invocation, site.step, exec::AccessKind::Store, ~std::uint64_t{batch});
  access.stands_apart = true;
  record(site, word, access);
  set(word, value);
  shadow[word].writer = plan_.population.group_of[site.invocation];
}

void RunMemory::store_privately(std::uint32_t step, std::uint32_t origin, WordId word, Cell value) {
  if (shadow[word].loads != none || shadow[word].others != none || shadow.memory_of(word).per_group)
    session_.retreat(origin, &Leeway::payloads);
  shadow.record(word, shadow.now(word, 0, step, exec::AccessKind::Store, value.key()));
  shadow.restamp(word, [&](const exec::Stamp&) {
    return exec::Stamp{shadow.order.stranger(0), stranger_code(origin, true), none};
  });
  set(word, value);
  shadow[word].writer = some_group;
}

void RunMemory::resolve_names() {
  std::erase_if(named_words_, [&](WordId word) {
    if (session_.names.only_draw(values[word])) return true;
    values[word] = resolve(session_.names, values[word]);
    changed.push_back(word);
    return !session_.names.has_names(values[word]);
  });
}

void RunMemory::fence(std::span<const std::uint32_t> invocations, Tags tags, bool is_barrier) {
  if (staleness_) staleness_->fence(invocations, tags);
  if (is_barrier) {
    shadow.order.barrier(invocations, tags);
  } else {
    shadow.order.fence(invocations.front(), tags);
  }
}

void RunMemory::farewell(std::uint32_t invocation, std::uint32_t waiting) {
  if (staleness_) staleness_->fence({&invocation, 1}, {Tag::UGroup, Tag::SyncG});
  shadow.order.farewell(invocation, waiting);
}

std::set<ReadId> RunMemory::judge_races() {
  Races::Verdict verdict = races_.judge(shadow.order);
  saw_race = !verdict.words.empty();
  if (!plan_.model.race.poisons) return {};
  for (const WordId word : verdict.words) values[word] = Value::undefined();
  return std::move(verdict.reads);
}

}  // namespace shoal::explore
