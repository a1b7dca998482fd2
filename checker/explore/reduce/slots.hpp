// Memory that is addressed by tickets.
//
// The words that one counter's tickets address are a *region*. Side condition: the address is
// linear in the ticket, and the draws tile the region, so that the same words are written under
// every arrangement. Any other access to one of those words must be ordered with all the region's
// stores. The region is then *sealed*: its slots become the draws of a new pool, whose rows are its
// records.
#pragma once

#include <map>
#include <unordered_map>

#include "checker/explore/memory.hpp"
#include "checker/explore/session.hpp"

namespace shoal::explore {

/// Which words lie in regions. A run learns that, and the next checks the order of the other
/// accesses.
struct Regions {
  std::unordered_map<std::uint64_t, Address> keys{};  // A word that stands for each word's region.
  bool needs_another_run = false;
};

/// Each function throws OutOfReach where the side condition fails.
class Slots {
 public:
  Slots(Session& session, RunMemory& memory, Regions& regions)
      : session_(session), names_(session.names), memory_(memory), regions_(regions) {}

  /// `index` is the first part of the address with its names, and `word` is where that is in this
  /// run.
  void store(const Site& site, WordId word, Cell index, Cell value);
  /// Comes before a load, which must be of a slot that the same ticket has filled.
  void load(const Site& site, WordId word, Cell index);
  void plain(const Site& site, WordId word);
  void seal_all();

 private:
  struct Owner {
    std::uint32_t region = none;
    Cell index{};
    bool is_used_plainly = false;
  };
  struct Region {
    std::uint32_t pool;
    std::vector<WordId> words{};
  };
  /// A word, as its distance from the start of its draw's slots and the rest of its address.
  using Field = std::tuple<std::int64_t, Word, Word>;
  struct Tiling {
    std::int64_t period = 0;  // Words from one unit of the counter to the next.
    std::vector<std::vector<WordId>> records{};
  };

  Owner& owner_of(WordId word);
  void note_in_region(const Site& site, WordId word, std::uint32_t pool);
  Draw outer_draw(Cell index);
  std::int64_t period_of(Cell index, Draw draw);
  Tiling tile(std::uint32_t id, const std::vector<std::pair<Draw, WordId>>& words);
  void seal(std::uint32_t id);
  void rename(const std::vector<std::vector<WordId>>& records, std::uint32_t site);
  void learn_key(const std::vector<WordId>& words);

  Session& session_;
  Names& names_;
  RunMemory& memory_;
  Regions& regions_;
  std::vector<Owner> owners_;
  std::vector<Region> all_;
  std::map<std::tuple<std::uint32_t, MemoryId, std::uint32_t>, std::uint32_t> open_;
  std::vector<WordId> newly_keyed_;
};

}  // namespace shoal::explore
