#include "checker/repair/menu.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "model/analysis/uniformity.hpp"
#include "model/ir/source_map.hpp"
#include "model/support/invariant.hpp"

namespace shoal::repair {
namespace {

using Scope = spec::SyncOptions::Uav;

// Fewest barriers first, then about the fewest syncs, then the narrowest scope and fewest options.
constexpr std::uint32_t barrier_cost = 100;
constexpr std::uint32_t sync_cost = 10;
constexpr std::uint32_t global_cost = 4;
constexpr std::uint32_t glc_cost = 3;
constexpr std::uint32_t group_cost = 2;
constexpr std::uint32_t shared_cost = 1;

std::uint32_t price_of(const spec::SyncOptions& options) {
  if (options == spec::SyncOptions{}) return 0;
  const std::uint32_t scope = options.uav == Scope::Global  ? global_cost
                              : options.uav == Scope::Group ? group_cost
                                                            : 0;
  return sync_cost + scope + (options.shared ? shared_cost : 0) +
         (options.threads ? barrier_cost : 0);
}

/// The routine of a dispatch with a fence at each site, which shows where that is among the steps.
struct Probed {
  explicit Probed(const Target& target) {
    Change probes;
    std::uint32_t added = 0;
    for (const SyncSite& site : target.sites) {
      site_at[site.index + added] = probes.syncs.size();
      probes.syncs.push_back({site, {.shared = true}});
      added += site.is_sync ? 0 : 1;
    }
    SHOAL_ASSERT(site_at.size() == target.sites.size());
    routine = std::move(target.lower(probes).routines.front());
  }

  /// For each site. It errs towards false.
  [[nodiscard]] std::vector<bool> in_uniform_flow(Loads loads) const {
    const std::vector<bool> divergent = divergent_steps(routine, loads);
    std::vector<bool> uniform(site_at.size(), true);
    for (std::size_t at = 0; at < routine.steps.size(); ++at) {
      const auto site = site_at.find(routine.steps[at].instruction);
      if (site != site_at.end() && divergent[at] &&
          std::holds_alternative<step::Fence>(routine.steps[at].action))
        uniform[site->second] = false;
    }
    return uniform;
  }

  std::map<std::uint32_t, std::size_t> site_at;  // By instruction.
  Routine routine;
};

}  // namespace

Menu::Menu(const Target& target) : target_(&target), floor_(target.sites.size()) {
  for (const Memory& memory : system().memories) {
    has_uavs_ |= memory.tags.has(Tag::Uav);
    has_shared_ |= memory.per_group;
  }
}

spec::SyncOptions Menu::written_at(std::uint32_t site) const {
  const SyncSite& at = sites()[site];
  return at.is_sync ? source_of(system(), at.column, at.index)->sync : spec::SyncOptions{};
}

void Menu::offer_flags() {
  for (MemoryId id = 0; id < system().memories.size(); ++id) {
    const Tags tags = system().memories[id].tags;
    if (system().source_map->memories.at(id).is_declared && tags.has(Tag::Uav) &&
        tags.has(Tag::Glc) == keeps_)
      items.push_back({Item::Kind::Glc, {id}});
  }
}

void Menu::offer_options(std::uint32_t site) {
  const spec::SyncOptions written = written_at(site);
  const auto offer = [&](Item::Kind kind, bool is_written, bool could_help) {
    if (keeps_ ? is_written : !is_written && could_help) items.push_back({kind, {site}});
  };
  offer(Item::Kind::Shared, written.shared, has_shared_);
  if (system().shape.is_compute) offer(Item::Kind::Group, written.uav != Scope::None, has_uavs_);
  offer(Item::Kind::Global, written.uav == Scope::Global, has_uavs_);
}

Menu Menu::to_add(const Target& target) {
  Menu menu(target);
  for (std::uint32_t site = 0; site < menu.sites().size(); ++site) {
    menu.floor_[site] = menu.written_at(site);
    menu.offer_options(site);
  }
  menu.offer_flags();
  return menu;
}

Menu Menu::to_keep(const Target& target) {
  Menu menu(target);
  menu.keeps_ = true;
  std::map<std::pair<std::uint32_t, std::size_t>, Item>
      barriers;                                 // By group, and their order in it.
  std::map<std::uint32_t, std::size_t> counts;  // By column.
  for (std::uint32_t site = 0; site < menu.sites().size(); ++site) {
    menu.offer_options(site);
    if (!menu.written_at(site).threads) continue;
    const std::uint32_t column = menu.sites()[site].column;
    Item& barrier = barriers[{menu.group_of(column), counts[column]++}];
    barrier.kind = Item::Kind::Barrier;
    barrier.places.push_back(site);
  }
  for (const auto& [key, barrier] : barriers) menu.items.push_back(barrier);
  menu.offer_flags();
  return menu;
}

/// Each way to choose a site in every column of the group.
std::vector<std::vector<std::uint32_t>> Menu::barriers_for(std::uint32_t group) const {
  std::vector<std::vector<std::uint32_t>> ways = {{}};
  for (std::uint32_t column = 0; column < system().invocations.size(); ++column) {
    if (group_of(column) != group) continue;
    std::vector<std::vector<std::uint32_t>> longer;
    for (std::uint32_t site = 0; site < sites().size(); ++site) {
      if (sites()[site].column != column || floor_[site].threads ||
          !sites()[site].is_always_reached)
        continue;
      for (std::size_t i = 0; i < ways.size() && longer.size() < most_placements; ++i) {
        longer.push_back(ways[i]);
        longer.back().push_back(site);
      }
    }
    ways = std::move(longer);
  }
  std::erase_if(ways, [](const auto& way) { return way.size() < 2; });
  return ways;
}

std::vector<Menu> Menu::with_barriers() const {
  if (!system().shape.is_compute) return {};
  std::vector<Menu> menus = {*this};
  if (system().is_dispatch) {
    const Probed probed(*target_);
    const std::vector<bool> uniform = probed.in_uniform_flow(Loads::Vary);
    const std::vector<bool> likely = probed.in_uniform_flow(Loads::Agree);
    menus.push_back(*this);
    for (std::uint32_t site = 0; site < sites().size(); ++site) {
      if (floor_[site].threads) continue;
      if (uniform[site]) menus[0].items.push_back({Item::Kind::Barrier, {site}});
      menus[1].items.push_back({Item::Kind::Barrier, {site}, !likely[site]});
    }
    if (menus[0].items.size() == menus[1].items.size()) menus.pop_back();
    return menus;
  }
  std::set<std::uint32_t> groups;
  for (const Invocation& column : system().invocations) groups.insert(column.group_id);
  for (const std::uint32_t group : groups) {
    const std::size_t without = menus.size();
    for (const std::vector<std::uint32_t>& way : barriers_for(group)) {
      for (std::size_t i = 0; i < without && menus.size() < most_placements; ++i) {
        menus.push_back(menus[i]);
        for (const std::uint32_t site : way) menus.back().floor_[site].threads = true;
      }
    }
  }
  menus.erase(menus.begin());
  const Choice nothing(items.size());
  std::stable_sort(menus.begin(), menus.end(), [&](const Menu& a, const Menu& b) {
    return a.cost_of(nothing) < b.cost_of(nothing);
  });
  return menus;
}

std::vector<spec::SyncOptions> Menu::syncs_for(const Choice& choice) const {
  std::vector<spec::SyncOptions> syncs = floor_;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Item::Kind kind = items[i].kind;
    if (!choice[i] || kind == Item::Kind::Glc) continue;
    for (const std::uint32_t site : items[i].places) {
      spec::SyncOptions& sync = syncs[site];
      sync.shared |= kind == Item::Kind::Shared;
      sync.threads |= kind == Item::Kind::Barrier;
      if (kind == Item::Kind::Group) sync.uav = std::max(sync.uav, Scope::Group);
      if (kind == Item::Kind::Global) sync.uav = Scope::Global;
    }
  }
  // A barrier needs some memory option.
  for (std::uint32_t site = 0; site < syncs.size(); ++site) {
    if (syncs[site] != spec::SyncOptions{.threads = true}) continue;
    if (keeps_ ? written_at(site).shared : has_shared_) {
      syncs[site].shared = true;
    } else {
      syncs[site].uav = Scope::Group;
    }
  }
  return syncs;
}

Change Menu::change_for(const Choice& choice) const {
  Change change;
  const std::vector<spec::SyncOptions> syncs = syncs_for(choice);
  for (std::uint32_t site = 0; site < syncs.size(); ++site) {
    if (syncs[site] != written_at(site)) change.syncs.push_back({sites()[site], syncs[site]});
  }
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].kind == Item::Kind::Glc && choice[i] != keeps_)
      change.flipped.push_back(items[i].places[0]);
  }
  return change;
}

std::uint32_t Menu::cost_of(const Choice& choice) const {
  std::uint32_t cost = 0;
  for (const spec::SyncOptions& sync : syncs_for(choice)) cost += price_of(sync);
  for (std::size_t i = 0; i < items.size(); ++i)
    cost += choice[i] && items[i].kind == Item::Kind::Glc ? glc_cost : 0;
  return cost;
}

}  // namespace shoal::repair
