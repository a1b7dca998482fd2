// Shadow memory: the words that a run has touched, and who touched them. With the happens-before
// tracker it finds each pair of unordered accesses to a word, whichever comes first in the run. As
// in FastTrack (Flanagan and Freund, PLDI 2009), an access stands for the earlier ones that it
// follows. The values of the words belong to the engine, which keeps them by WordId.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "checker/exec/happens_before.hpp"
#include "checker/support/hash_index.hpp"

namespace shoal::exec {

struct Address {
  MemoryId memory = 0;
  std::uint32_t group = 0;  // 0 unless the memory is per group.
  Place<Word> place{};

  [[nodiscard]] std::uint64_t hash() const {
    return scramble(
        {std::uint64_t{memory} << 32 | group, std::uint64_t{place[0]} << 32 | place[1], place[2]});
  }
  bool operator==(const Address&) const = default;
};

/// Dense, in the order in which a run first touches the words.
using WordId = std::uint32_t;

enum class AccessKind : std::uint8_t { Load, Store, AtomicRead, AtomicWrite };

constexpr bool writes(AccessKind kind) {
  return kind == AccessKind::Store || kind == AccessKind::AtomicWrite;
}
constexpr bool is_atomic(AccessKind kind) { return kind >= AccessKind::AtomicRead; }

/// One access, as the shadow memory keeps it.
struct Record {
  std::uint32_t site;  // The engine's number for the place in the code.
  AccessKind kind;
  Stamp stamp;
  std::uint64_t stored = 0;  // For a store: equal only if the values are.
  /// It stands for no earlier access with another `stored`, so it has a history for each.
  bool stands_apart = false;
};

/// The accesses of one kind to one word from one site.
struct History {
  std::uint32_t site;
  AccessKind kind;
  bool has_one_value;  // Each has this `stored`.
  std::uint64_t stored;
  std::uint32_t batches;
  std::uint32_t next;
  Stamp oldest{};  // Of those that it still has.
};

struct ShadowWord {
  Address address;
  std::uint32_t writer = none;  // The group of the latest write; none for the first value.
  std::uint32_t loads = none;   // The heads of two lists of histories.
  std::uint32_t others = none;
  Release release{};
};

class Shadow {
 public:
  /// The arguments are those of HappensBefore, and all must outlive this.
  Shadow(std::span<const Memory> memories, const Population& population,
         const ModelProperties& model)
      : order(population, model), memories_(memories), population_(&population) {}

  [[nodiscard]] std::optional<WordId> find(const Address& address) const {
    return index_.find(address.hash(), [&](WordId id) { return words_[id].address == address; });
  }
  /// A new word gets the number that `words()` gave before.
  WordId find_or_add(const Address& address);
  [[nodiscard]] std::size_t words() const { return words_.size(); }
  ShadowWord& operator[](WordId id) { return words_[id]; }
  const ShadowWord& operator[](WordId id) const { return words_[id]; }
  [[nodiscard]] const Memory& memory_of(WordId id) const {
    return memories_[words_[id].address.memory];
  }

  /// The record of an access that an invocation makes now.
  [[nodiscard]] Record now(WordId id, std::uint32_t invocation, std::uint32_t site, AccessKind kind,
                           std::uint64_t stored = 0) const {
    return {site, kind, order.stamp(invocation, space_of(memory_of(id))), stored};
  }

  /// A read of the word's latest write, which later fences can synchronize with.
  void observe(WordId id, std::uint32_t invocation) {
    order.acquire(invocation, space_of(memory_of(id)), words_[id].release);
  }
  /// A write, which becomes the word's latest.
  void publish(WordId id, std::uint32_t invocation, bool is_atomic);

  /// Looks for earlier accesses to the word that do not happen before `access`. It looks only in
  /// the histories for which `wants(history)` holds, and for a load only among those that are no
  /// loads. `found(earlier)` gets each, the latest first, and gives whether to go on in that
  /// history. With `but_equal_stores`, it passes over the stores of the value that `access` stores.
  template <class Wants, class Found>
  void find_unordered(WordId id, const Record& access, Wants wants, Found found,
                      bool but_equal_stores = false) {
    for_each_history(id, access.kind != AccessKind::Load, [&](const History& history) {
      const auto is_passed = [&](std::uint64_t stored) {
        return but_equal_stores && access.kind == AccessKind::Store &&
               history.kind == AccessKind::Store && stored == access.stored;
      };
      if ((history.has_one_value && is_passed(history.stored)) || !wants(history)) return;
      const auto report = [&](const Record& earlier) {
        return is_passed(earlier.stored) || found(earlier);
      };
      for (std::uint32_t at = history.batches; at != none; at = batches_[at].next) {
        const Batch& batch = batches_[at];
        if (batch.has_one_value && is_passed(entries_[batch.entries].stored)) continue;
        if (!for_each_unordered(id, history, batch, access, report)) return;
      }
    });
  }

  /// Adds an access. Throws OutOfReach if there are too many to keep.
  void record(WordId id, const Record& access);

  template <class Visit>
  void for_each_history(WordId id, bool with_loads, Visit visit) const {
    for (const std::uint32_t first : {words_[id].others, with_loads ? words_[id].loads : none}) {
      for (std::uint32_t at = first; at != none; at = histories_[at].next) visit(histories_[at]);
    }
  }
  /// Calls `visit(record, group)`.
  template <class Visit>
  void for_each_record(const History& history, Visit visit) const {
    for (std::uint32_t at = history.batches; at != none; at = batches_[at].next) {
      for (std::uint32_t each = batches_[at].entries; each != none; each = entries_[each].next)
        visit(record_of(history, batches_[at], entries_[each]), batches_[at].group);
    }
  }

  /// Gives each access to a word the stamp that `change(stamp)` gives, if any. With an epoch of
  /// none, no barrier orders it, nor the others that its group made there at that time.
  template <class Change>
  void restamp(WordId id, Change change) {
    for_each_history(id, true, [&](const History& history) {
      for (std::uint32_t at = history.batches; at != none; at = batches_[at].next) {
        const Batch batch = batches_[at];
        for (std::uint32_t each = batch.entries; each != none;
             each = entries_[each].next, ++work_) {
          Entry& entry = entries_[each];
          const std::optional<Stamp> stamp = change(record_of(history, batch, entry).stamp);
          if (!stamp) continue;
          entry = {stamp->invocation, stamp->fences, entry.stored, entry.next};
          if (stamp->epoch == none) batches_[at].epoch = none;
        }
      }
    });
  }

  /// How many records have been made or looked at.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  [[nodiscard]] std::size_t size() const { return words_.size() + entries_.size(); }

  HappensBefore order;

 private:
  /// The part of a history that one group made between two barriers. A barrier orders all of it
  /// before a later access, so most batches are dealt with in one look.
  struct Batch {
    std::uint32_t group;
    std::uint32_t epoch;
    std::uint32_t entries;
    std::uint32_t next;
    bool has_one_value = true;
  };
  struct Entry {
    std::uint32_t invocation;
    std::uint32_t fences;
    std::uint64_t stored;
    std::uint32_t next;
  };

  static Record record_of(const History& history, const Batch& batch, const Entry& entry) {
    return {
        history.site, history.kind, {entry.invocation, entry.fences, batch.epoch}, entry.stored};
  }

  /// Gives false as soon as `found` does.
  template <class Found>
  bool for_each_unordered(WordId id, const History& history, const Batch& batch,
                          const Record& access, Found&& found) {
    ++work_;
    const Memory& memory = memory_of(id);
    const Clock view = order.view(access.stamp.invocation, memory, batch.group);
    if (order.covers(view, space_of(memory), batch.group, batch.epoch)) return true;
    for (std::uint32_t at = batch.entries; at != none; at = entries_[at].next) {
      ++work_;
      const Record earlier = record_of(history, batch, entries_[at]);
      if (earlier.stamp.invocation != access.stamp.invocation &&
          !order.covers_by_fence(view, space_of(memory), earlier.stamp) && !found(earlier))
        return false;
    }
    return true;
  }

  History& history_for(WordId id, const Record& access);

  std::span<const Memory> memories_;
  const Population* population_;
  std::vector<ShadowWord> words_;
  HashIndex index_;
  std::vector<History> histories_;
  std::vector<Batch> batches_;
  std::vector<Entry> entries_;
  std::uint64_t work_ = 0;
};

}  // namespace shoal::exec
