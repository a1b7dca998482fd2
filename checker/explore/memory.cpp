#include "checker/explore/memory.hpp"

#include <utility>

namespace shoal::explore {

using Kind = Manner::Kind;

RunMemory::RunMemory(const Plan& plan, const Trial* trial, Inputs& inputs, Conflicts& conflicts)
    : plan_(plan),
      trial_(trial),
      conflicts_(conflicts),
      ordering_(plan),
      shadow_(plan, ordering_, inputs, conflicts) {
  if (trial == nullptr || trial->loads == Trial::Loads::Latest || plan.promises.sequential) return;
  staleness_.emplace(plan);
  last_stale_.resize(plan.system.invocations.size(), {none, none});
}

// 7.14.4
bool RunMemory::is_incoherent(const Site& site, const Address& address,
                              const Written& written) const {
  return site.manner.kind == Kind::Load && !plan_.promises.sequential && written.group != none &&
         written.group != plan_.system.invocations[site.invocation].group &&
         !plan_.system.memories[address.memory].tags.has(Tag::Glc);
}

Cell RunMemory::peek(const Site& site, const Address& address) const {
  const Written written = shadow_.latest(address);
  return plan_.promises.incoherent.poisons && is_incoherent(site, address, written)
             ? Value::undefined()
             : written.value;
}

bool RunMemory::read_would_show(const Site& site, const Address& address) const {
  return !saw_incoherent && is_incoherent(site, address, shadow_.latest(address));
}

bool RunMemory::rewrite_would_show(std::uint32_t invocation, const Address& address,
                                   bool is_first) const {
  if (plan_.system.memories[address.memory].per_group) return is_first && plan_.may_race;
  return plan_.has_group_coherent_loads[address.memory] && plan_.promises.incoherent.matters() &&
         shadow_.latest(address).group != plan_.system.invocations[invocation].group;
}

std::size_t RunMemory::choose_staleness(const Site& site, WordId word) {
  if (!staleness_ || site.manner.kind != Kind::Load || !conflicts_.steps[site.step]) return 0;
  // A load that repeats is taken to be spinning, and must see the news in the end.
  const std::pair here(site.step, word);
  if (std::exchange(last_stale_[site.invocation], here) == here) return 0;
  const std::size_t slack = staleness_->slack(
      word, site.invocation, space_of(plan_.system.memories[shadow_[word].address.memory]));
  const std::uint64_t draw = scramble({trial_->seed, draws_++});
  if (trial_->loads == Trial::Loads::Oldest) return slack;
  return draw % 2 == 0 ? 0 : draw / 2 % (slack + 1);
}

Cell RunMemory::read(const Site& site, const Address& address, std::uint32_t number) {
  const WordId id = shadow_.find_or_add(address);
  const std::size_t skipped = choose_staleness(site, id);
  const Written written =
      skipped == 0 ? shadow_[id].latest : staleness_->load(id, site.invocation, skipped);
  const bool incoherent = is_incoherent(site, address, written);
  saw_incoherent |= incoherent;
  saw_stale |= skipped != 0;

  // A proof does not try the orders of blind atomics, so it must not lean on the one that it took.
  if (skipped == 0 && !incoherent && (trial_ != nullptr || site.manner.kind != Kind::Blind)) {
    ordering_.acquire(site.invocation, space_of(plan_.system.memories[address.memory]),
                      shadow_[id].release);
  }
  if (site.manner.kind != Kind::Load) {
    atomic_ = {site, id, number};
  } else if (skipped == 0) {
    finish(site, id, number, std::nullopt);
  }
  const bool poisoned = (incoherent && plan_.promises.incoherent.poisons) ||
                        (trial_ != nullptr && trial_->poisoned.contains({site.invocation, number}));
  return poisoned ? Value::undefined() : written.value;
}

void RunMemory::update(std::optional<Cell> value) {
  finish(atomic_.site, atomic_.word, atomic_.number, value);
}

void RunMemory::store(const Site& site, const Address& address, Cell value) {
  finish(site, shadow_.find_or_add(address), std::nullopt, value);
}

void RunMemory::finish(const Site& site, WordId id, std::optional<std::uint32_t> read,
                       std::optional<Cell> value) {
  ShadowWord& word = shadow_[id];
  const Memory& memory = plan_.system.memories[word.address.memory];
  const std::uint32_t group = plan_.system.invocations[site.invocation].group;
  const Stamp stamp = ordering_.stamp(site.invocation, space_of(memory));
  shadow_.touch(id, {site.step, site.manner, stamp, read ? Cell() : *value});
  if (trial_ != nullptr && plan_.may_race && memory.per_group) {
    races_.add(id,
               {stamp, ordering_.view(site.invocation, memory, group), read, value.has_value()});
  }
  const std::optional<Written> written =
      value ? std::optional(Written{*value, group}) : std::nullopt;
  if (staleness_ && !plan_.unseen[word.address.memory])
    staleness_->touch(id, site.invocation, word.latest, written);
  if (!written) return;
  word.latest = *written;
  ordering_.release(site.invocation, space_of(memory), read.has_value(), word.release);
}

void RunMemory::fence(std::span<const std::uint32_t> invocations, Tags tags, bool is_barrier) {
  if (staleness_) staleness_->fence(invocations, tags);
  if (is_barrier) {
    ordering_.barrier(invocations,
                      plan_.promises.sequential ? Tags{Tag::UGlobal, Tag::SyncG} : tags);
  } else {
    ordering_.fence(invocations.front(), tags);
  }
}

void RunMemory::farewell(std::uint32_t invocation, std::uint32_t waiting) {
  if (staleness_) staleness_->fence({&invocation, 1}, {Tag::UGroup, Tag::SyncG});
  ordering_.farewell(invocation, waiting);
}

std::set<ReadId> RunMemory::judge_races() {
  Races::Verdict verdict = races_.judge(ordering_);
  saw_race = !verdict.words.empty();
  if (!plan_.promises.race.poisons) return {};
  for (const WordId word : verdict.words) shadow_[word].latest.value = Value::undefined();
  return std::move(verdict.reads);
}

}  // namespace shoal::explore
