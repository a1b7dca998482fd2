#include "checker/repair/menu.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "checker/repair/uniform.hpp"

namespace shoal::repair {
namespace {

using spec::Form;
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

/// Whether a sync before it differs from one after it.
bool parts_sites(const Instruction& instruction) {
  const Form form = instruction.row->form;
  const bool is_access =
      instruction.view() != nullptr && instruction.view()->file != RegisterFile::Resource;
  return is_access || (form >= Form::Discard && form < Form::Message);
}

/// Whether nothing may follow it, or nothing that follows it runs.
bool ends_flow(const Instruction& instruction) {
  const Form form = instruction.row->form;
  const bool jumps = form == Form::Break || form == Form::Continue || form == Form::Return;
  return form == Form::Switch || (jumps && instruction.find(spec::Role::Test) == nullptr);
}

/// Each sync, and the start of each stretch between accesses and flow control that has none.
void add_sites(const Code& code, std::uint32_t column, std::vector<SyncSite>& sites) {
  for (std::uint32_t first = 0, end = 0; first <= code.size(); first = ++end) {
    const std::size_t before = sites.size();
    for (; end < code.size() && !parts_sites(code[end]); ++end) {
      if (code[end].row->form == Form::Sync) sites.push_back({column, end, true});
    }
    if (sites.size() == before && (first == 0 || !ends_flow(code[first - 1])))
      sites.push_back({column, first, false});
  }
}

/// Whether every run of the column passes this point once.
bool is_always_reached(const Code& code, std::uint32_t index) {
  int depth = 0;
  for (std::uint32_t i = 0; i < index; ++i) {
    const Form form = code[i].row->form;
    if (form == Form::Return) return false;
    depth += nesting_of(form);
  }
  return depth == 0;
}

}  // namespace

Menu::Menu(const Test& test) : test_(&test) {
  for (std::uint32_t column = 0; column < std::max<std::size_t>(test.columns.size(), 1); ++column)
    add_sites(code_of(test, column), column, sites_);
  floor_.resize(sites_.size());
  for (const View& view : test.declarations.views) {
    has_uavs_ |= view.file == RegisterFile::Uav;
    has_shared_ |= view.file == RegisterFile::Shared;
  }
}

spec::SyncOptions Menu::written_at(std::uint32_t site) const {
  const auto [column, index, is_sync] = sites_[site];
  return is_sync ? code_of(*test_, column)[index].sync : spec::SyncOptions{};
}

void Menu::offer_options(std::uint32_t site) {
  const spec::SyncOptions written = written_at(site);
  const bool is_compute = test_->declarations.profile.stage == Stage::Compute;
  const auto offer = [&](Item::Kind kind, bool is_written, bool could_help) {
    if (keeps_ ? is_written : !is_written && could_help) items.push_back({kind, {site}});
  };
  offer(Item::Kind::Shared, written.shared, has_shared_);
  if (is_compute) offer(Item::Kind::Group, written.uav != Scope::None, has_uavs_);
  offer(Item::Kind::Global, written.uav == Scope::Global, has_uavs_);
}

Menu Menu::to_add(const Test& test) {
  Menu menu(test);
  for (std::uint32_t site = 0; site < menu.sites_.size(); ++site) {
    menu.floor_[site] = menu.written_at(site);
    menu.offer_options(site);
  }
  const std::vector<View>& views = test.declarations.views;
  for (std::uint32_t view = 0; view < views.size(); ++view) {
    if (views[view].file == RegisterFile::Uav && !views[view].globally_coherent)
      menu.items.push_back({Item::Kind::Glc, {view}});
  }
  return menu;
}

Menu Menu::to_keep(const Test& test) {
  Menu menu(test);
  menu.keeps_ = true;
  std::map<std::pair<std::uint32_t, std::size_t>, Item>
      barriers;                                 // By group, and their order in it.
  std::map<std::uint32_t, std::size_t> counts;  // By column.
  for (std::uint32_t site = 0; site < menu.sites_.size(); ++site) {
    menu.offer_options(site);
    if (!menu.written_at(site).threads) continue;
    const std::uint32_t column = menu.sites_[site].column;
    Item& barrier = barriers[{test.dispatch ? 0 : test.columns[column].group, counts[column]++}];
    barrier.kind = Item::Kind::Barrier;
    barrier.places.push_back(site);
  }
  for (const auto& [key, barrier] : barriers) menu.items.push_back(barrier);
  const std::vector<View>& views = test.declarations.views;
  for (std::uint32_t view = 0; view < views.size(); ++view) {
    if (views[view].globally_coherent) menu.items.push_back({Item::Kind::Glc, {view}});
  }
  return menu;
}

/// Each way to choose a site in every column of the group.
std::vector<std::vector<std::uint32_t>> Menu::barriers_for(std::uint32_t group) const {
  std::vector<std::vector<std::uint32_t>> ways = {{}};
  for (std::uint32_t column = 0; column < test_->columns.size(); ++column) {
    if (test_->columns[column].group != group) continue;
    std::vector<std::vector<std::uint32_t>> longer;
    for (std::uint32_t site = 0; site < sites_.size(); ++site) {
      if (sites_[site].column != column || floor_[site].threads ||
          !is_always_reached(test_->columns[column].code, sites_[site].index))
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
  if (test_->declarations.profile.stage != Stage::Compute) return {};
  std::vector<Menu> menus = {*this};
  if (test_->dispatch) {
    const std::vector<bool> uniform = in_uniform_flow(*test_, sites_);
    const std::vector<bool> likely = in_uniform_flow(*test_, sites_, Loads::Agree);
    menus.push_back(*this);
    for (std::uint32_t site = 0; site < sites_.size(); ++site) {
      if (floor_[site].threads) continue;
      if (uniform[site]) menus[0].items.push_back({Item::Kind::Barrier, {site}});
      menus[1].items.push_back({Item::Kind::Barrier, {site}, !likely[site]});
    }
    if (menus[0].items.size() == menus[1].items.size()) menus.pop_back();
    return menus;
  }
  std::set<std::uint32_t> groups;
  for (const Column& column : test_->columns) groups.insert(column.group);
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
    if (syncs[site] != written_at(site)) change.syncs.push_back({sites_[site], syncs[site]});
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
