#include "checker/explore/memory.hpp"

#include <utility>

namespace shoal::explore {

using Kind = Manner::Kind;

RunMemory::RunMemory(const Plan& plan, const Trial* trial, const Inputs& given,
                     Conflicts& conflicts)
    : inputs(given),
      shadow(plan.system.memories, plan.population, plan.model),
      plan_(plan),
      trial_(trial),
      conflicts_(conflicts) {
  if (trial == nullptr || trial->loads == Trial::Loads::Latest || plan.model.sequential) return;
  staleness_.emplace(plan);
  last_stale_.resize(plan.system.invocations.size(), {none, none});
}

WordId RunMemory::word_at(const Address& address) {
  const WordId id = shadow.find_or_add(address);
  if (id == values.size())
    values.push_back(inputs.initial(address.memory, Value(address.place[0])));
  return id;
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
  saw_incoherent |= incoherent;
  saw_stale |= skipped != 0;
  // A proof does not try the orders of blind atomics, so it must not lean on the one that it took.
  if (skipped == 0 && !incoherent && (trial_ != nullptr || site.manner.kind != Kind::Blind))
    shadow.observe(word, site.invocation);
  if (site.manner.kind == Kind::Load && skipped == 0) finish(site, word, number, std::nullopt);

  const bool poisoned = (incoherent && plan_.model.incoherent.poisons) ||
                        (trial_ != nullptr && trial_->poisoned.contains({site.invocation, number}));
  return poisoned ? Value::undefined() : written.value;
}

void RunMemory::update(const Site& site, WordId word, std::uint32_t number,
                       std::optional<Cell> value) {
  finish(site, word, number, value);
}

void RunMemory::store(const Site& site, WordId word, Cell value) {
  finish(site, word, std::nullopt, value);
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
  const exec::Record access =
      shadow.now(id, site.invocation, site.step, kind, read ? 0 : value->key());
  conflicts_.find(plan_, shadow, id, access);
  shadow.record(id, access);
  if (trial_ != nullptr && plan_.may_race && memory.per_group)
    races_.add(id, {access.stamp, shadow.order.view(site.invocation, memory, group), read,
                    value.has_value()});
  if (staleness_ && !plan_.unseen[shadow[id].address.memory]) {
    staleness_->touch(id, site.invocation, {values[id], shadow[id].writer},
                      value ? std::optional(Written{*value, group}) : std::nullopt);
  }
  if (!value) return;
  values[id] = *value;
  shadow.publish(id, site.invocation, read.has_value());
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

std::uint64_t RunMemory::hash(const std::vector<bool>& gone) const {
  std::uint64_t sum = 0;
  for (WordId id = 0; id < shadow.words(); ++id) {
    const exec::ShadowWord& word = shadow[id];
    if (shadow.memory_of(id).per_group && gone[word.address.group]) continue;
    const std::uint64_t where = word.address.hash();
    sum += scramble({where, values[id].key(),
                     plan_.has_group_coherent_loads[word.address.memory] ? word.writer : 0,
                     shadow.order.hash(word.release)});
    shadow.for_each_history(id, true, [&](const exec::History& history) {
      shadow.for_each_record(history, [&](const exec::Record& each) {
        sum += scramble({where, each.site, static_cast<unsigned>(each.kind), each.stored,
                         each.stamp.invocation, each.stamp.fences, each.stamp.epoch});
      });
    });
  }
  return sum;
}

std::set<ReadId> RunMemory::judge_races() {
  Races::Verdict verdict = races_.judge(shadow.order);
  saw_race = !verdict.words.empty();
  if (!plan_.model.race.poisons) return {};
  for (const WordId word : verdict.words) values[word] = Value::undefined();
  return std::move(verdict.reads);
}

}  // namespace shoal::explore
