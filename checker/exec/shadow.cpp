#include "checker/exec/shadow.hpp"

#include "checker/support/budget.hpp"
#include "model/support/invariant.hpp"

namespace shoal::exec {
namespace {

/// Keeps one run to about a gigabyte.
constexpr std::size_t max_batches = 12'000'000;

/// How far down a history to look for a batch that an access can join or replace.
constexpr int recent_batches = 4;

}  // namespace

WordId Shadow::find_or_add(const Address& address) {
  if (const std::optional<WordId> id = find(address)) return *id;
  const auto id = static_cast<WordId>(words_.size());
  words_.push_back({address});
  index_.add(address.hash(), id);
  return id;
}

void Shadow::publish(WordId id, std::uint32_t invocation, bool is_atomic) {
  words_[id].writer = population_->group_of[invocation];
  order.release(invocation, space_of(memory_of(id)), is_atomic, words_[id].release);
}

History& Shadow::history_for(WordId id, const Record& access) {
  std::uint32_t& first = access.kind == AccessKind::Load ? words_[id].loads : words_[id].others;
  for (std::uint32_t at = first; at != none; at = histories_[at].next) {
    ++work_;
    if (histories_[at].site == access.site && histories_[at].kind == access.kind &&
        (!access.stands_apart || histories_[at].stored == access.stored))
      return histories_[at];
  }
  histories_.push_back({access.site, access.kind, true, access.stored, none, first, access.stamp});
  first = static_cast<std::uint32_t>(histories_.size() - 1);
  return histories_.back();
}

// An access stands for the earlier ones of its history that happen before it: whatever is unordered
// with those is unordered with it too. So a loop does not make the lists grow.
void Shadow::record(WordId id, const Record& access) {
  SHOAL_ASSERT(id < words_.size() && access.stamp.invocation < population_->group_of.size());
  History& history = history_for(id, access);
  history.has_one_value = history.has_one_value && history.stored == access.stored;
  const std::uint32_t invocation = access.stamp.invocation;
  const std::uint32_t group = population_->group_of[invocation];
  const auto add_entry = [&](std::uint32_t next) {
    entries_.push_back({invocation, access.stamp.fences, access.stored, next});
    return static_cast<std::uint32_t>(entries_.size() - 1);
  };

  std::uint32_t at = history.batches;
  for (int looked = 0; at != none && looked < recent_batches; ++looked, at = batches_[at].next) {
    Batch& batch = batches_[at];
    if (for_each_unordered(id, history, batch, access, [](const Record&) { return false; })) {
      entries_[batch.entries] = {invocation, access.stamp.fences, access.stored, none};
      if (batch.next == none) history.oldest = access.stamp;
      batch = {group, access.stamp.epoch, batch.entries, batch.next};
      return;
    }
    if (batch.group != group || batch.epoch != access.stamp.epoch) continue;
    Entry& latest = entries_[batch.entries];
    batch.has_one_value = batch.has_one_value && latest.stored == access.stored;
    if (latest.invocation == invocation) {
      if (batch.next == none && latest.next == none) history.oldest = access.stamp;
      latest = {invocation, access.stamp.fences, access.stored, latest.next};
    } else {
      batch.entries = add_entry(batch.entries);
    }
    return;
  }
  if (batches_.size() == max_batches)
    throw OutOfReach("the dispatch makes too many accesses to keep track of");
  batches_.push_back({group, access.stamp.epoch, add_entry(none), history.batches});
  history.batches = static_cast<std::uint32_t>(batches_.size() - 1);
}

}  // namespace shoal::exec
