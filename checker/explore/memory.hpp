// The memory of one run: what each access returns, and all that must be noted of it.
#pragma once

#include <optional>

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
  /// `trial` is null in a proof.
  RunMemory(const Plan& plan, const Trial* trial, Inputs& inputs, Conflicts& conflicts);

  /// A load, or the first half of an atomic.
  Cell read(const Site& site, const Address& address, std::uint32_t number);
  /// The second half of the latest atomic, which may write nothing.
  void update(std::optional<Cell> value);
  void store(const Site& site, const Address& address, Cell value);
  void fence(std::span<const std::uint32_t> invocations, Tags tags, bool is_barrier);

  void farewell(std::uint32_t invocation, std::uint32_t waiting);

  /// What a read would return now, with no trace left of it.
  [[nodiscard]] Cell peek(const Site& site, const Address& address) const;

  /// Whether a read that changes no register would still raise a flag.
  [[nodiscard]] bool read_would_show(const Site& site, const Address& address) const;
  /// Whether an atomic that writes what it read could make a load incoherent or, if it is the first
  /// of its wait, race with a store.
  [[nodiscard]] bool rewrite_would_show(std::uint32_t invocation, const Address& address,
                                        bool is_first) const;

  /// Ends the run. Gives the reads that races poison, and makes the words of those races undefined.
  std::set<ReadId> judge_races();
  [[nodiscard]] Cell final_value(const Address& address) const {
    return shadow_.latest(address).value;
  }

  [[nodiscard]] const Ordering& ordering() const { return ordering_; }
  [[nodiscard]] const Shadow& shadow() const { return shadow_; }

  bool saw_incoherent = false;
  bool saw_race = false;
  bool saw_stale = false;

 private:
  struct Begun {
    Site site;
    WordId word;
    std::uint32_t number;
  };

  [[nodiscard]] bool is_incoherent(const Site& site, const Address& address,
                                   const Written& written) const;
  std::size_t choose_staleness(const Site& site, WordId word);
  void finish(const Site& site, WordId id, std::optional<std::uint32_t> read,
              std::optional<Cell> value);

  const Plan& plan_;
  const Trial* trial_;
  const Conflicts& conflicts_;
  Ordering ordering_;
  Shadow shadow_;
  std::optional<Staleness> staleness_;
  Races races_;
  Begun atomic_{};
  std::uint64_t draws_ = 0;
  std::vector<std::pair<std::uint32_t, WordId>> last_stale_;  // For each invocation.
};

}  // namespace shoal::explore
