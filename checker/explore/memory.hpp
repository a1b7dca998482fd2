// The memory of one run: what each access returns, and all that must be noted of it.
#pragma once

#include <optional>
#include <unordered_map>

#include "checker/explore/conflicts.hpp"
#include "checker/explore/races.hpp"
#include "checker/explore/session.hpp"
#include "checker/explore/staleness.hpp"
#include "checker/explore/story.hpp"

namespace shoal::explore {

/// How a run that looks for a failure departs from one that is part of a proof.
struct Trial {
  enum class Loads : std::uint8_t { Latest, Oldest, Random };

  std::uint64_t seed = 0;
  Loads loads = Loads::Latest;
  std::set<ReadId> poisoned{};
  std::vector<Incident>* log = nullptr;
};

/// The writer of a word, where a symmetry reduction has hidden which group that was.
inline constexpr std::uint32_t some_group = none - 1;

/// What a stranger's stamp holds in place of its fences: the step at which the leeway was taken,
/// and whether that was for a payload.
constexpr std::uint32_t stranger_code(std::uint32_t step, bool is_payload) {
  return 2 * step + (is_payload ? 1 : 0);
}

class RunMemory {
 public:
  /// `trial` is null in a proof. A copy goes on by itself from the same point.
  RunMemory(Session& session, const Trial* trial, Conflicts& conflicts);

  /// A load, or the first half of an atomic. `number` counts the invocation's reads.
  Cell read(const Site& site, WordId word, std::uint32_t number);
  /// The second half of that atomic, which may write nothing.
  void update(const Site& site, WordId word, std::uint32_t number, std::optional<Cell> value);
  void store(const Site& site, WordId word, Cell value);
  void fence(std::span<const std::uint32_t> invocations, Tags tags, bool is_barrier);
  void farewell(std::uint32_t invocation, std::uint32_t waiting);

  WordId word_at(const Address& address);
  WordIndex index_of(WordId word);
  /// Those of a group's shared memory that have been touched.
  const std::vector<WordId>& shared_words(std::uint32_t group);

  /// Only looks for conflicts and notes the access, with no effect on the word.
  void record(const Site& site, WordId word, exec::AccessKind kind, std::uint64_t stored);
  void record(const Site& site, WordId word, const exec::Record& access);
  /// An atomic that commutes with the others of its `batch`. It synchronizes with none of them.
  void write_in_any_order(const Site& site, WordId word, Cell value, std::uint32_t batch);
  /// A store by some member of a party that was formed at `origin`, to a word that nothing else
  /// touches.
  void store_privately(std::uint32_t step, std::uint32_t origin, WordId word, Cell value);
  /// Takes the names out of each word whose value no longer depends on them.
  void resolve_names();

  /// Whether an invocation has read a write that released anything,
  [[nodiscard]] bool has_acquired(std::uint32_t id) const {
    return !acquired_.empty() && acquired_[id] != 0;
  }
  /// or anything to the whole device; or whether any member of its group has.
  [[nodiscard]] bool has_acquired_globally(std::uint32_t id) const {
    return !acquired_.empty() && acquired_[id] > 1;
  }
  [[nodiscard]] bool group_has_acquired_globally(std::uint32_t id) const {
    return has_acquired_globally(id) || (shadow.order.epoch(plan_.population.group_of[id]) != 0 &&
                                         acquiring_groups_.contains(plan_.population.group_of[id]));
  }

  void note_phase(WordId word) { phase_words_.insert(word); }
  [[nodiscard]] bool was_in_phase(WordId word) const { return phase_words_.contains(word); }

  /// What a read would return now, with no trace left of it.
  [[nodiscard]] Cell peek(const Site& site, const Address& address);
  /// Whether a read that changes no register would still raise a flag.
  [[nodiscard]] bool read_would_show(const Site& site, const Address& address);
  /// Whether an atomic that writes what it read could make a load incoherent or, if it is the first
  /// of its wait, race with a store.
  [[nodiscard]] bool rewrite_would_show(std::uint32_t invocation, const Address& address,
                                        bool is_first);

  /// Ends the run. Gives the reads that races poison, and makes the words of those races undefined.
  std::set<ReadId> judge_races();
  [[nodiscard]] Written latest(const Address& address);

  Inputs inputs;
  exec::Shadow shadow;
  std::vector<Cell> values;  // Of each word of the shadow memory.
  /// Once `watches` is set, the words that are written, until the caller clears this.
  std::vector<WordId> changed;
  /// Words for which the caller wants to know whether they still get only blind atomics of one
  /// family. Any other access takes a word out.
  std::unordered_map<WordId, std::uint8_t> only_counted;
  bool watches = false;
  std::uint64_t conflicting_stores = 0;  // Plain ones, each of which ends a release sequence.
  bool saw_incoherent = false;
  bool saw_race = false;
  bool saw_stale = false;

 private:
  [[nodiscard]] bool is_incoherent(const Site& site, MemoryId memory, const Written& written) const;
  std::size_t choose_staleness(const Site& site, WordId word);
  void finish(const Site& site, WordId id, std::optional<std::uint32_t> read,
              std::optional<Cell> value);

  void set(WordId word, Cell value);
  /// The entry for a new access, if the run keeps a log.
  Incident* logged(const Site& site, WordId word);

  Session& session_;
  const Plan& plan_;
  const Trial* trial_;
  Conflicts& conflicts_;
  std::optional<Staleness> staleness_;
  Races races_;
  std::vector<WordIndex> indices_;
  std::vector<WordId> named_words_;
  std::map<std::uint32_t, std::vector<WordId>> shared_words_;
  WordId sorted_words_ = 0;  // Those below this are in `shared_words_`.
  std::vector<std::uint8_t> acquired_;
  std::set<std::uint32_t> acquiring_groups_;
  std::set<WordId> phase_words_;
  std::uint64_t draws_ = 0;
  std::vector<std::pair<std::uint32_t, WordId>> last_stale_;  // For each invocation.
};

}  // namespace shoal::explore
