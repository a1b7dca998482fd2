#include "checker/explore/shadow.hpp"

#include "checker/support/budget.hpp"

namespace shoal::explore {
namespace {

using Kind = Manner::Kind;

/// Keeps one run to about a gigabyte.
constexpr std::size_t max_batches = 12'000'000;
/// How far down a list to look for a batch of the same step.
constexpr int recent_batches = 16;

bool is_atomic(Manner manner) { return manner.kind == Kind::Blind || manner.kind == Kind::Atomic; }

}  // namespace

std::optional<WordId> Shadow::find(const Address& address) const {
  return index_.find(address.hash(), [&](WordId id) { return words_[id].address == address; });
}

Written Shadow::latest(const Address& address) const {
  const std::optional<WordId> id = find(address);
  return id ? words_[*id].latest
            : Written{inputs_.initial(address.memory, Value(address.place[0]))};
}

WordId Shadow::find_or_add(const Address& address) {
  if (const std::optional<WordId> id = find(address)) return *id;
  const auto id = static_cast<WordId>(words_.size());
  words_.push_back({address, {inputs_.initial(address.memory, Value(address.place[0]))}});
  index_.add(address.hash(), id);
  return id;
}

void Shadow::touch(WordId id, const Touch& touch) {
  ShadowWord& word = words_[id];
  const bool is_load = touch.manner.kind == Kind::Load;
  const std::uint8_t family = touch.manner.kind == Kind::Blind ? touch.manner.family : 0;
  if (family == 0 || family != word.only_family) compare(word, word.writes, touch);
  if (!is_load) {
    compare(word, word.loads, touch);
    word.only_family = word.writes == none || family == word.only_family ? family : 0;
  }
  record(word, is_load ? word.loads : word.writes, touch);
}

void Shadow::compare(const ShadowWord& word, std::uint32_t first, const Touch& touch) {
  const bool is_shared = plan_.system.memories[word.address.memory].per_group;
  for (std::uint32_t at = first; at != none; at = batches_[at].next) {
    ++work_;
    const Batch& batch = batches_[at];
    const bool may_race =
        is_shared && ((batch.manner.kind == Kind::Store && is_atomic(touch.manner)) ||
                      (touch.manner.kind == Kind::Store && is_atomic(batch.manner)));
    const bool is_known = conflicts_.steps[batch.step] && conflicts_.steps[touch.step] &&
                          (!may_race || conflicts_.store_meets_atomic);
    if (is_known || commutes(word, batch, touch) || precedes(word, batch, touch)) continue;
    conflicts_.mark(batch.step);
    conflicts_.mark(touch.step);
    conflicts_.store_meets_atomic |= may_race;
  }
}

bool Shadow::commutes(const ShadowWord& word, const Batch& batch, const Touch& touch) const {
  if (!plan_.reductions.commuting || batch.manner.kind != touch.manner.kind) return false;
  if (touch.manner.kind == Kind::Blind) return batch.manner.family == touch.manner.family;
  return touch.manner.kind == Kind::Store &&
         (plan_.unseen[word.address.memory] || (batch.one_value && batch.stored == touch.stored));
}

bool Shadow::precedes(const ShadowWord& word, const Batch& batch, const Touch& touch) {
  const Memory& memory = plan_.system.memories[word.address.memory];
  const Clock view = ordering_.view(touch.stamp.invocation, memory, batch.group);
  if (ordering_.covers(view, space_of(memory), batch.group, batch.epoch)) return true;
  for (std::uint32_t at = batch.accesses; at != none; at = accesses_[at].next) {
    ++work_;
    const Access& access = accesses_[at];
    if (access.invocation != touch.stamp.invocation &&
        !ordering_.covers(view, space_of(memory),
                          {access.invocation, access.fences, batch.epoch})) {
      return false;
    }
  }
  return true;
}

// An access stands for the earlier ones of its step that happen before it: whatever would conflict
// with those conflicts with it too. So a loop does not make the lists grow.
void Shadow::record(const ShadowWord& word, std::uint32_t& first, const Touch& touch) {
  ++work_;
  const auto [invocation, fences, epoch] = touch.stamp;
  const std::uint32_t group = plan_.system.invocations[invocation].group;
  const auto add_access = [&, who = Access{invocation, fences, none}](std::uint32_t next) {
    accesses_.push_back({who.invocation, who.fences, next});
    return static_cast<std::uint32_t>(accesses_.size() - 1);
  };
  std::uint32_t at = first;
  for (int looked = 0; at != none && looked < recent_batches; ++looked, at = batches_[at].next) {
    Batch& batch = batches_[at];
    if (batch.step != touch.step) continue;
    if (precedes(word, batch, touch)) {
      accesses_[batch.accesses] = {invocation, fences, none};
      batch = {touch.step, group,        epoch,          touch.manner,
               true,       touch.stored, batch.accesses, batch.next};
      return;
    }
    if (batch.group != group || batch.epoch != epoch) continue;
    batch.one_value = batch.one_value && batch.stored == touch.stored;
    if (accesses_[batch.accesses].invocation != invocation)
      batch.accesses = add_access(batch.accesses);
    accesses_[batch.accesses].fences = fences;
    return;
  }
  if (batches_.size() == max_batches)
    throw OutOfReach("the dispatch makes too many accesses to keep track of");
  batches_.push_back(
      {touch.step, group, epoch, touch.manner, true, touch.stored, add_access(none), first});
  first = static_cast<std::uint32_t>(batches_.size() - 1);
}

std::uint64_t Shadow::hash(const std::vector<bool>& gone) const {
  std::uint64_t sum = 0;
  for (const ShadowWord& word : words_) {
    const std::uint64_t where = word.address.hash();
    const Memory& memory = plan_.system.memories[word.address.memory];
    if (memory.per_group && gone[word.address.group]) continue;
    const bool writer_matters = plan_.has_group_coherent_loads[word.address.memory];
    sum += scramble({where, word.latest.value.key(), writer_matters ? word.latest.group : 0,
                     ordering_.hash(word.release)});
    for (const std::uint32_t first : {word.loads, word.writes}) {
      for (std::uint32_t at = first; at != none; at = batches_[at].next) {
        const Batch& batch = batches_[at];
        const std::uint64_t shared = scramble(
            {where, batch.step, batch.epoch, batch.one_value ? batch.stored.key() : ~0ULL});
        for (std::uint32_t each = batch.accesses; each != none; each = accesses_[each].next) {
          sum += scramble({shared, accesses_[each].invocation, accesses_[each].fences});
        }
      }
    }
  }
  return sum;
}

}  // namespace shoal::explore
