// The things that a fix can add or keep, and what each choice of them costs.
#pragma once

#include <functional>
#include <vector>

#include "model/ir/change.hpp"
#include "model/ir/system.hpp"

namespace shoal::repair {

/// What the search needs of a front end. Unless it is a dispatch, invocation i runs routine i.
struct Target {
  System system;                // With its source map. Its routines may be left out.
  std::vector<SyncSite> sites;  // In the order of the code.
  std::function<System(const Change&)> lower;
};

/// For each item of a Menu, whether it is taken. Taking more never allows more outcomes.
using Choice = std::vector<bool>;

struct Item {
  enum class Kind : std::uint8_t { Shared, Group, Global, Barrier, Glc };

  Kind kind;
  /// Sites, of which a barrier between columns has several; or for Glc, a memory.
  std::vector<std::uint32_t> places;
  bool is_doubtful = false;  // A barrier that may diverge even if nothing races.
};

/// Columns get no more menus with barriers than this, less one.
inline constexpr std::size_t most_placements = 4096;

class Menu {
 public:
  /// What could be added to the test: all but barriers.
  static Menu to_add(const Target& target);
  /// What the test has, as if it had none of it.
  static Menu to_keep(const Target& target);

  /// The same with barriers too. A dispatch gets one menu with every barrier in plainly uniform
  /// flow, and if there are other sites, a second with them all.
  /// Columns get one for each way to put one new barrier in each of some groups, fewest first.
  [[nodiscard]] std::vector<Menu> with_barriers() const;

  [[nodiscard]] Change change_for(const Choice& choice) const;
  [[nodiscard]] std::uint32_t cost_of(const Choice& choice) const;

  std::vector<Item> items;

 private:
  explicit Menu(const Target& target);
  [[nodiscard]] const System& system() const { return target_->system; }
  [[nodiscard]] const std::vector<SyncSite>& sites() const { return target_->sites; }
  [[nodiscard]] Word group_of(std::uint32_t routine) const {
    return system().is_dispatch ? 0 : system().invocations[routine].group_id;
  }
  void offer_flags();
  void offer_options(std::uint32_t site);
  [[nodiscard]] spec::SyncOptions written_at(std::uint32_t site) const;
  [[nodiscard]] std::vector<spec::SyncOptions> syncs_for(const Choice& choice) const;
  [[nodiscard]] std::vector<std::vector<std::uint32_t>> barriers_for(std::uint32_t group) const;

  const Target* target_;
  std::vector<spec::SyncOptions> floor_;  // What each site has with nothing taken.
  bool has_uavs_ = false;
  bool has_shared_ = false;
  bool keeps_ = false;
};

}  // namespace shoal::repair
