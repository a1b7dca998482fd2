// The `tickets` reduction: one run, in which what a counter or an exchange returns is a name.
//
// Side condition: the only unordered accesses to a word are additions of constants, or exchanges;
// each branch and each bound comes out the same for every ticket; and an address that holds a
// ticket picks a slot, as slots.hpp says. Coherence puts the atomics on each word in some order,
// and every such order is an arrangement of the names, so the run stands for the executions of a
// weak model too.
#pragma once

#include <unordered_map>

#include "checker/explore/reduce/slots.hpp"

namespace shoal::explore {

/// Each function throws OutOfReach where the side condition fails.
class Tickets {
 public:
  /// `draws` marks the steps whose atomics are to be taken as draws.
  Tickets(Session& session, RunMemory& memory, Regions& regions, const std::vector<bool>& draws)
      : slots(session, memory, regions),
        draws_(draws),
        session_(session),
        names_(session.names),
        memory_(memory) {}

  /// The cell's value in this run. It must turn out to be the same in every other.
  Cell pin(Cell cell);

  /// Takes an atomic as a draw if it is one, and gives whether it did. `effect` is the
  /// interpreter's.
  bool draw(const Site& site, WordId word, auto effect) {
    if (!draws_[site.step] || !session_.plan.reductions.tickets) return false;
    const auto [value, when, step] = effect(names_.probe(0));
    const std::optional<Cell> found =
        when.is_word() && when != Cell() ? take(site, word, value) : std::nullopt;
    if (found) effect(*found);
    return found.has_value();
  }
  /// Gives what an atomic returns, if it is a draw. It writes `value`, given that it finds probe 0.
  std::optional<Cell> take(const Site& site, WordId word, Cell value);
  /// A store to a slot.
  void store(const Site& site, WordId word, Cell index, Cell value);
  /// Comes before any other access to a word whose address has no names.
  void plain(const Site& site, WordId word);

  /// Checks all that had to wait until the pools were complete.
  void finish();

  Slots slots;

 private:
  void close(WordId word);

  const std::vector<bool>& draws_;
  Session& session_;
  Names& names_;
  RunMemory& memory_;
  std::unordered_map<WordId, std::uint32_t> pools_;  // The latest of each word.
  std::vector<bool> is_exchange_;                    // By pool.
  std::vector<Cell> pinned_;
};

}  // namespace shoal::explore
