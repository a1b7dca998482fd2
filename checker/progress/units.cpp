#include "checker/progress/units.hpp"

#include <map>

namespace shoal::progress {

using symbolic::always;
using symbolic::Lit;
using symbolic::never;

Units::Units(const System& system) : leaves_(system.invocations.size()) {
  using Path = std::array<Word, 4>;  // Queue family, the group's two numbers, and subgroup.
  std::map<Path, std::vector<std::uint32_t>> level;
  std::map<Path, std::vector<std::uint32_t>> groups;
  for (std::uint32_t id = 0; id < leaves_; ++id) {
    const Invocation& invocation = system.invocations[id];
    const Hierarchy::Seat seat = system.hierarchy ? system.hierarchy->seats[id] : Hierarchy::Seat{};
    level[{seat.queue_family, invocation.group_id, invocation.group, seat.subgroup}].push_back(id);
    groups[{seat.queue_family, invocation.group_id, invocation.group}].push_back(id);
  }
  for (auto& [path, members] : groups) groups_.push_back(std::move(members));
  for (const int kept : {3, 1, 0, 0}) {
    std::map<Path, std::vector<std::uint32_t>> above;
    for (auto& [path, children] : level) {
      Path parent = path;
      std::fill(parent.begin() + kept, parent.end(), 0);
      above[parent].push_back(static_cast<std::uint32_t>(leaves_ + inner_.size()));
      inner_.push_back({std::move(children), kept == 3 && !system.hierarchy});
    }
    level = std::move(above);
  }
}

std::vector<Lit> Units::starved(Scheduler scheduler, std::vector<Standing> invocations,
                                symbolic::Circuit& circuit) const {
  std::vector<Standing>& all = invocations;
  for (const Unit& unit : inner_) {
    Standing sum;
    for (const std::uint32_t child : unit.children) {
      sum = {circuit.either(sum.has_started, all[child].has_started),
             circuit.either(sum.can_step, all[child].can_step),
             circuit.either(sum.steps, all[child].steps)};
    }
    all.push_back(sum);
  }
  using enum Scheduler;
  const bool owes_lowest = promises_all_of(scheduler, Hsa);
  const bool owes_started = promises_all_of(scheduler, Obe);
  std::vector<Lit> owed(all.size(), always);
  for (std::size_t i = inner_.size(); i-- > 0;) {
    const auto& [children, owes_all] = inner_[i];
    Lit later_started = never;
    for (auto child = children.rbegin(); child != children.rend(); ++child) {
      later_started = circuit.either(later_started, all[*child].has_started);
      owed[*child] = scheduler == Fair || owes_all ? always
                     : scheduler == Lobe           ? later_started
                     : owes_started                ? all[*child].has_started
                                                   : never;
    }
    Lit is_lowest = symbolic::constant(owes_lowest);
    for (const std::uint32_t child : children) {
      owed[child] = circuit.both(owed[leaves_ + i], circuit.either(owed[child], is_lowest));
      is_lowest = circuit.both(is_lowest, ~all[child].can_step);
    }
  }
  for (std::size_t i = 0; i < all.size(); ++i)
    owed[i] = circuit.both(owed[i], circuit.both(all[i].can_step, ~all[i].steps));
  return owed;
}

}  // namespace shoal::progress
