// An open-addressed index of things that are stored elsewhere and named by small numbers.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <vector>

namespace shoal {

constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15;
  return hash ^ (hash >> 29);
}

/// A hash good enough to stand for what it was made from, even in a sum of hashes.
constexpr std::uint64_t scramble(std::initializer_list<std::uint64_t> values) {
  std::uint64_t hash = 0;
  for (const std::uint64_t value : values) hash = mix(mix(hash + 1, value), hash >> 32);
  return mix(hash, 0);
}

class HashIndex {
 public:
  /// The number with this hash for which `matches` holds.
  template <class Matches>
  [[nodiscard]] std::optional<std::uint32_t> find(std::uint64_t hash, Matches matches) const {
    if (cells_.empty()) return std::nullopt;
    const std::uint32_t key = key_of(hash);
    for (std::size_t at = key;; ++at) {
      const Cell& cell = cells_[at & (cells_.size() - 1)];
      if (cell.number == vacant) return std::nullopt;
      if (cell.key == key && matches(cell.number)) return cell.number;
    }
  }

  void add(std::uint64_t hash, std::uint32_t number) {
    if (2 * ++size_ > cells_.size()) {
      std::vector<Cell> old(cells_.empty() ? 256 : 4 * cells_.size());
      old.swap(cells_);
      for (const Cell& cell : old) {
        if (cell.number != vacant) place(cell);
      }
    }
    place({key_of(hash), number});
  }

  void clear() {
    cells_.assign(cells_.size(), Cell{});
    size_ = 0;
  }

 private:
  static constexpr std::uint32_t vacant = 0xffffffff;

  struct Cell {
    std::uint32_t key = 0;
    std::uint32_t number = vacant;
  };

  static std::uint32_t key_of(std::uint64_t hash) { return static_cast<std::uint32_t>(hash >> 32); }

  void place(Cell cell) {
    std::size_t at = cell.key;
    while (cells_[at & (cells_.size() - 1)].number != vacant) ++at;
    cells_[at & (cells_.size() - 1)] = cell;
  }

  std::vector<Cell> cells_;
  std::size_t size_ = 0;
};

}  // namespace shoal
