// The parked invocations of a proof, and which of them must be tried next.
//
// The `independence` reduction chooses a persistent set (Godefroid, 1996; Valmari, 1990). Side
// condition: by the may-access analysis, no invocation outside the set can make a conflicting
// access to a word at which one inside is parked, until one inside has moved. Invocations that can
// never meet are taken one *component* at a time, and those that would only wait sleep until their
// word changes.
#pragma once

#include <map>
#include <unordered_map>

#include "checker/explore/reduce/likeness.hpp"

namespace shoal::explore {

class Frontier {
 public:
  /// A word and a signature.
  using Key = std::pair<WordIndex, std::uint64_t>;

  /// Runs what is ready, and takes in those that park.
  void settle(Machine& machine);
  /// What may go next, of which each must be tried. None if nothing can move.
  std::vector<Key> options(Machine& machine);
  /// Lets one of that kin take its step, and gives which.
  std::uint32_t take(Machine& machine, Key key);

  [[nodiscard]] const Kin& kin(Key key) const { return components_.back().awake.at(key); }
  /// One that waits, if any does.
  [[nodiscard]] std::optional<std::uint32_t> sleeper() const;

  std::vector<std::uint32_t> forks;  // Parked at a test of an undefined value.

 private:
  struct Component {
    std::vector<std::uint32_t> threads{};
    std::map<Key, Kin> awake{};
    /// Only those that are parked at these words will ever touch them. The next to be taken is
    /// last.
    std::vector<WordIndex> exclusive{};
  };
  struct Sleepers {
    std::vector<std::pair<Key, Kin>> until_any{};
    std::multimap<Word, std::pair<Key, Kin>> until_value{};
  };

  void add(Machine& machine, const std::vector<std::uint32_t>& parked);
  void add(Key key, Kin kin);
  void wake(Machine& machine);
  void put_to_sleep(Machine& machine, std::optional<WordIndex> word);
  std::vector<Key> at_word(Machine& machine, WordIndex word);
  std::optional<std::vector<Key>> choose(Machine& machine);
  bool split(const std::vector<std::vector<std::uint32_t>>& parts);
  bool try_phase(Machine& machine);

  std::vector<Component> components_;  // The last is the one at hand.
  std::unordered_map<WordId, Sleepers> asleep_;
  unsigned failed_phases_ = 0;
};

}  // namespace shoal::explore
