// Ways, joined into the paths through one transaction. Each function throws Unfit where the code is
// no transaction of the kind that is looked for.
#pragma once

#include <map>

#include "checker/explore/reduce/summary.hpp"

namespace shoal::explore {

struct Unfit {};

inline void require_fit(bool condition) {
  if (!condition) throw Unfit{};
}

struct Path {
  exec::Thread<Cell> thread;
  std::vector<std::uint32_t> rounds;
  std::optional<Address> next;
  std::vector<Fact> facts{};
  std::map<std::size_t, Cell> values{};  // Of the parts that it has changed.
  Fences fences{};                       // Since its latest access.
  std::optional<Cell> written{};         // By that access, unless it left the word as it was.
  std::optional<Fences> opening{};       // Of a critical section, once that has made an access.
  std::vector<PrivateStore> stores{};    // The latest to each address, if it goes past stores.
};

class Paths {
 public:
  Paths(Machine& machine, std::uint32_t id, const Address& address, Summary::Role role);

  /// The number of a word among the parts. A new one gets this role.
  std::size_t part_at(const Address& address, Summary::Role role);
  /// Takes the path's next access, which finds this value, and goes on to the one after.
  std::vector<Path> follow(const Path& path, Cell found);
  /// The same, where the access finds what the path has left in the word.
  std::vector<Path> follow_in_part(const Path& path, std::size_t part);

  /// Equal for two paths only if they go on alike, and have gone past the same stores.
  [[nodiscard]] std::uint64_t state_of(const Path& path) const;
  /// Whether a register that is still to be used holds a probe, or this one.
  bool remembers(const Path& path, std::optional<std::uint32_t> probe = std::nullopt);
  bool has(Cell cell, std::uint32_t probe);
  void replace(Path& path, std::uint32_t probe, Cell value);
  [[nodiscard]] Cell value_in(const Path& path, std::size_t part) const;
  [[nodiscard]] Manner manner_of(const Path& path) const;

  /// Whether the paths have come to one state, which holds nothing of what they found.
  bool have_met(const std::vector<Path>& paths);
  /// The summary of paths that have met, and of which one is taken for any values.
  Summary sum_up(const std::vector<Path>& paths);

  Names& names;
  const Path start;
  Summary summary;
  bool skips_stores = false;

 private:
  [[nodiscard]] bool has_wave_step(std::uint32_t first, std::uint32_t last) const;

  Machine& machine_;
  std::uint32_t id_;
  std::size_t accesses_ = 0;
};

}  // namespace shoal::explore
