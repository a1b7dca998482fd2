#include "checker/lint/dispatch.hpp"

namespace shoal::lint {
namespace {

constexpr Word groups_in_a_row = 4;

/// A shader that works together as a group may well be meant for one, unless it asks which group it
/// is in, or spreads the accesses of the race over the groups by two numberings.
bool expects_many_groups(const DispatchHints& hints, bool address_depends_on_group) {
  if (hints.group_id) return true;
  return hints.axes != std::array<bool, 3>{} &&
         (!hints.cooperates || (hints.id_in_group && address_depends_on_group));
}

}  // namespace

Triple default_grid(const DispatchHints& hints, bool is_compute) {
  if (hints.axes[1] || hints.axes[2])
    return {hints.axes[0] ? 2U : 1U, hints.axes[1] ? 2U : 1U, hints.axes[2] ? 2U : 1U};
  const bool many = hints.axes[0] || hints.draws_tickets || !is_compute;
  return {many ? groups_in_a_row : 1, 1, 1};
}

DispatchNeed find_dispatch_need(const Search& search, Sighting& sighting,
                                bool address_depends_on_group) {
  const Subject& subject = search.subject;
  const Sighting found = sighting;
  const auto shows_with = [&](Groups groups) {
    Trial trial = found.trial;
    trial.groups = std::move(groups);
    const Run result = run(subject, trial, search.budget, {.until = &found.fault});
    if (!result.shows(found.fault)) return false;
    sighting.fault = result.faults.at(found.fault.key());
    sighting.trial = std::move(trial);
    return true;
  };
  if (volume(subject.grid) == 1 || shows_with({0})) return {};

  DispatchNeed need{
      subject.grid,
      !is_race(found.fault.rule) || subject.memory(found.fault.word.memory).per_group ||
          !expects_many_groups(subject.system.source_map->hints, address_depends_on_group)};
  const Triple neighbours = {1, subject.grid[0], subject.grid[0] * subject.grid[1]};
  for (std::size_t axis = neighbours.size(); axis-- > 0;) {
    if (subject.grid[axis] == 1) continue;
    if (shows_with({0, neighbours[axis]})) {
      need.grid = {1, 1, 1};
      (*need.grid)[axis] = 2;
    } else {
      need.avoidable = true;
    }
  }
  return need;
}

}  // namespace shoal::lint
