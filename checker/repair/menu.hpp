// The things that a mend can buy, and what each choice of them costs.
#pragma once

#include <vector>

#include "model/sm5/change.hpp"

namespace shoal::repair {

/// For each item of a Menu, whether it is taken. Taking more never allows more outcomes.
using Choice = std::vector<bool>;

struct Item {
  enum class Kind : std::uint8_t { Shared, Group, Global, Barrier, Glc };

  Kind kind;
  /// Sites, of which a barrier between columns has several; or for Glc, a view.
  std::vector<std::uint32_t> places;
  bool is_doubtful = false;  // A barrier that may diverge even if nothing races.
};

/// Columns get no more menus with barriers than this, less one.
inline constexpr std::size_t most_placements = 4096;

class Menu {
 public:
  /// What could be added to the test: all but barriers.
  static Menu to_add(const Test& test);
  /// What the test has, as if it had none of it.
  static Menu to_keep(const Test& test);

  /// The same with barriers too. A dispatch gets one menu with every barrier in plainly uniform
  /// flow, and if there are other sites, a second with them all.
  /// Columns get one for each way to put one new barrier in each of some groups, fewest first.
  [[nodiscard]] std::vector<Menu> with_barriers() const;

  [[nodiscard]] Change change_for(const Choice& choice) const;
  [[nodiscard]] std::uint32_t cost_of(const Choice& choice) const;

  std::vector<Item> items;

 private:
  explicit Menu(const Test& test);
  void offer_options(std::uint32_t site);
  [[nodiscard]] spec::SyncOptions written_at(std::uint32_t site) const;
  [[nodiscard]] std::vector<spec::SyncOptions> syncs_for(const Choice& choice) const;
  [[nodiscard]] std::vector<std::vector<std::uint32_t>> barriers_for(std::uint32_t group) const;

  const Test* test_;
  std::vector<SyncSite> sites_;
  std::vector<spec::SyncOptions> floor_;  // What each site has with nothing taken.
  bool has_uavs_ = false;
  bool has_shared_ = false;
  bool keeps_ = false;
};

}  // namespace shoal::repair
