// The simulator's memory. Each group reaches a UAV through a cache of its own, which keeps old
// words and holds new ones back, for random times. Atomics pass it by, and `sync_uglobal` empties
// it of the globally coherent words. A word exists from the first time that an instance uses it.
#pragma once

#include <map>
#include <vector>

#include "checker/run/random.hpp"
#include "checker/run/sim/rows.hpp"
#include "checker/support/hash_index.hpp"

namespace shoal::sim {

/// A word, and the group that uses it.
struct Address {
  MemoryId memory;
  std::uint32_t group;
  Place<Word> place;

  bool operator==(const Address&) const = default;
};

class WeakMemory {
 public:
  /// With `ignores_glc`, no sync empties a cache.
  WeakMemory(const System& system, Rows& rows, Random& random, bool ignores_glc);

  /// Starts new instances. It takes the rows that are added from now on.
  void reset(Mask lanes);

  void load(RowId result, const Address& address, Mask lanes);
  void store(const Address& address, RowId value, Mask lanes);
  void read_through(RowId result, const Address& address, Mask lanes);
  void write_through(const Address& address, RowId value, Mask lanes);
  void havoc(MemoryId memory, std::uint32_t group, Mask lanes);
  void sync_globally(std::uint32_t group, Mask lanes);
  /// Lets each held word out, in a lane with a chance of one in 2^`rarity`. Gives the lanes that
  /// still hold some.
  Mask drift(std::uint32_t group, unsigned rarity);

  /// Where the word is, behind the caches.
  RowId row_of(const Address& address) { return cells_[cell_of(address)].row; }
  [[nodiscard]] std::uint64_t fingerprint(unsigned lane) const;

 private:
  struct Cell {
    Address address;
    RowId row;
    RowId writer;     // Its group + 1, or 0. Kept only where a foreign word is undefined.
    Mask stored = 0;  // A store has reached it.
    std::array<std::uint32_t, 4> lines{};  // The first few that were made for it.
    std::uint8_t line_count = 0;
  };

  struct Line {
    Address address;
    std::uint32_t cell;
    RowId row;
    Mask valid = 0;
    Mask held = 0;
    /// Another group's store has reached the word, unseen by this group. What this group stores can
    /// then count as earlier than that store, and so never arrive.
    Mask overtaken = 0;
    bool is_listed = false;  // In Cache::holding.
  };

  struct Cache {
    std::vector<std::uint32_t> coherent{};
    std::vector<std::uint32_t> holding{};
    Mask synced = 0;
  };

  [[nodiscard]] Address owned(Address address) const;
  [[nodiscard]] bool poisons_foreign_words(MemoryId memory) const;
  std::uint32_t cell_of(const Address& used);
  std::uint32_t line_of(const Address& address);
  void write(std::uint32_t cell, std::uint32_t group, RowId value, Mask lanes);
  void write_back(Line& line, Mask lanes);
  void evict(Line& line, Mask lanes);

  const System& system_;
  Rows& rows_;
  Random& random_;
  bool ignores_glc_;
  Mask lanes_ = 0;
  std::vector<Cell> cells_;
  HashIndex cell_index_;
  std::vector<Line> lines_;
  HashIndex line_index_;
  std::vector<Cache> caches_;
  /// The lanes in which each memory has been made undefined.
  std::map<std::pair<MemoryId, std::uint32_t>, Mask> havocked_;
};

}  // namespace shoal::sim
