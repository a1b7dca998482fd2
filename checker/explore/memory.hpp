// The memory of one run: what each access returns, and all that must be noted of it.
#pragma once

#include <optional>

#include "checker/explore/conflicts.hpp"
#include "checker/explore/races.hpp"
#include "checker/explore/staleness.hpp"

namespace shoal::explore {

/// How a run that looks for a failure departs from one that is part of a proof.
struct Trial {
  enum class Loads : std::uint8_t { Latest, Oldest, Random };

  std::uint64_t seed = 0;
  Loads loads = Loads::Latest;
  std::set<ReadId> poisoned{};
};

struct Site {
  std::uint32_t invocation;
  std::uint32_t step;  // Numbered across all routines.
  Manner manner;
};

class RunMemory {
 public:
  /// `trial` is null in a proof. A copy goes on by itself from the same point.
  RunMemory(const Plan& plan, const Trial* trial, const Inputs& given, Conflicts& conflicts);

  /// A load, or the first half of an atomic. `number` counts the invocation's reads.
  Cell read(const Site& site, WordId word, std::uint32_t number);
  /// The second half of that atomic, which may write nothing.
  void update(const Site& site, WordId word, std::uint32_t number, std::optional<Cell> value);
  void store(const Site& site, WordId word, Cell value);
  void fence(std::span<const std::uint32_t> invocations, Tags tags, bool is_barrier);
  void farewell(std::uint32_t invocation, std::uint32_t waiting);

  WordId word_at(const Address& address);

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

  /// It leaves out the shared memory of the groups that are `gone`.
  [[nodiscard]] std::uint64_t hash(const std::vector<bool>& gone) const;

  Inputs inputs;
  exec::Shadow shadow;
  std::vector<Cell> values;  // Of each word of the shadow memory.
  bool saw_incoherent = false;
  bool saw_race = false;
  bool saw_stale = false;

 private:
  [[nodiscard]] bool is_incoherent(const Site& site, MemoryId memory, const Written& written) const;
  std::size_t choose_staleness(const Site& site, WordId word);
  void finish(const Site& site, WordId id, std::optional<std::uint32_t> read,
              std::optional<Cell> value);

  const Plan& plan_;
  const Trial* trial_;
  Conflicts& conflicts_;
  std::optional<Staleness> staleness_;
  Races races_;
  std::uint64_t draws_ = 0;
  std::vector<std::pair<std::uint32_t, WordId>> last_stale_;  // For each invocation.
};

}  // namespace shoal::explore
