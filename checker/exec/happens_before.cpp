#include "checker/exec/happens_before.hpp"

#include <algorithm>

#include "checker/support/hash_index.hpp"
#include "model/ir/vulkan.hpp"
#include "model/support/invariant.hpp"

namespace shoal::exec {

Population::Population(const System& system) : has_fences(false) {
  group_of.reserve(system.invocations.size());
  for (const Invocation& invocation : system.invocations) {
    group_of.push_back(invocation.group);
    groups = std::max(groups, invocation.group + 1);
  }
  for (const Routine& routine : system.routines) {
    for (const Step& step : routine.steps)
      has_fences |= std::holds_alternative<step::Fence>(step.action);
  }
}

Population::Population(std::uint32_t group_count, std::uint32_t group_size) : groups(group_count) {
  for (std::uint32_t group = 0; group < groups; ++group)
    group_of.insert(group_of.end(), group_size, group);
}

HappensBefore::HappensBefore(const Population& population, const ModelProperties& model)
    : population_(&population),
      is_sequential_(model.sequential),
      heeds_vulkan_tags_(model.heeds_vulkan_tags),
      epochs_(population.groups),
      clocks_(std::make_shared<Clocks>(
          2 * (population.groups + population.group_of.size() + strangers))),
      standings_(population.has_fences ? population.group_of.size() : 0) {}

Known HappensBefore::join(Known a, Known b) {
  const Clock group = clocks_->join(a.group, b.group);
  return {group,
          a.group == a.device && b.group == b.device ? group : clocks_->join(a.device, b.device)};
}

Known HappensBefore::raise(Known known, std::size_t key, std::uint32_t count) {
  const Clock group = clocks_->raise(known.group, key, count);
  return {group, known.group == known.device ? group : clocks_->raise(known.device, key, count)};
}

/// What is chained to a new sync from within its invocation, and by the writes that it has read.
Known HappensBefore::gather(Standing& standing, Tags tags) {
  Known known;
  for (const Space space : spaces) {
    if (!orders(tags, space)) continue;
    Side& side = standing.sides[space];
    known = join(known, join(side.known, side.pending));
    ++side.fences;
  }
  if (tags.has(Tag::UGlobal)) known.device = clocks_->join(known.device, standing.pending_global);
  return known;
}

void HappensBefore::learn(Standing& standing, Tags tags, Known known) {
  for (const Space space : spaces) {
    if (orders(tags, space)) standing.sides[space] = {known, {}, standing.sides[space].fences};
  }
  if (!tags.has(Tag::UGlobal)) return;
  standing.released = known.device;
  standing.pending_global = 0;
}

/// An acquire learns what is pending, and a release passes on what is known.
void HappensBefore::half_fence(std::uint32_t invocation, Tags tags) {
  Standing& standing = standings_[invocation];
  const Standing before = standing;
  if (tags.has(Tag::Acquire)) {
    learn(standing, tags, gather(standing, tags));
    standing.released = before.released;
    return;
  }
  standing.pending_global = 0;
  for (Side& side : standing.sides) side.pending = {};
  fence(invocation, tags | Tags{Tag::Acquire});
  standing.pending_global = before.pending_global;
  for (const Space space : spaces) standing.sides[space].pending = before.sides[space].pending;
}

void HappensBefore::fence(std::uint32_t invocation, Tags tags) {
  if (heeds_vulkan_tags_ && tags.has(Tag::Acquire) != tags.has(Tag::Release))
    return half_fence(invocation, tags);
  Standing& standing = standings_[invocation];
  Known known = gather(standing, tags);
  for (const Space space : spaces) {
    if (orders(tags, space))
      known = raise(known, invocation_key(invocation, space), standing.sides[space].fences);
  }
  learn(standing, tags, known);
}

void HappensBefore::barrier(std::span<const std::uint32_t> members, Tags tags) {
  if (is_sequential_) tags = {Tag::UGlobal, Tag::SyncG};
  const std::uint32_t group = group_of(members.front());
  SHOAL_ASSERT(!standings_.empty() && group_of(members.back()) == group);
  const std::uint32_t epoch = ++epochs_[group];
  Known known;
  for (const std::uint32_t member : members) known = join(known, gather(standings_[member], tags));
  for (const Space space : spaces) {
    if (orders(tags, space)) {
      known = raise(known, group_key(group, space), epoch);
      continue;
    }
    // The barrier still joins syncs of this space that come before it to those that come after.
    Known before;
    for (const std::uint32_t member : members)
      before = join(before, standings_[member].sides[space].known);
    for (const std::uint32_t member : members) {
      Known& pending = standings_[member].sides[space].pending;
      pending = join(pending, before);
    }
  }
  for (const std::uint32_t member : members) learn(standings_[member], tags, known);
}

void HappensBefore::farewell(std::uint32_t invocation, std::uint32_t waiting) {
  fence(invocation, {Tag::UGroup, Tag::SyncG});
  const Known last = standings_[invocation].sides[SharedSpace].known;
  for (Side& side : standings_[waiting].sides) side.known = join(side.known, last);
}

void HappensBefore::acquire(std::uint32_t invocation, Space space, const Release& release) {
  if (release.group == none && release.device == 0) return;
  Standing& standing = standings_[invocation];
  standing.pending_global = clocks_->join(standing.pending_global, release.device);
  if (is_adrift(invocation)) return;
  Known& pending = standing.sides[space].pending;
  if (release.group == group_of(invocation)) {
    pending = join(pending, release.in_group);
  } else if (release.in_other_groups && release.in_other_groups->contains(group_of(invocation))) {
    pending = join(pending, release.in_other_groups->at(group_of(invocation)));
  }
}

void HappensBefore::release(std::uint32_t invocation, Space space, bool is_atomic,
                            Release& release) {
  if (!is_atomic) release = {};
  if (standings_.empty() || standings_[invocation].sides[space].fences == 0) return;
  const Standing& standing = standings_[invocation];
  const std::uint32_t group = group_of(invocation);
  if (space == UavSpace) release.device = clocks_->join(release.device, standing.released);
  if (is_adrift(invocation)) return;
  if (release.group == none) release.group = group;
  if (auto& others = release.in_other_groups; release.group != group && others.use_count() != 1) {
    using Map = std::map<std::uint32_t, Known>;
    others = std::make_shared<Map>(others ? *others : Map());
  }
  Known& known = release.group == group ? release.in_group : (*release.in_other_groups)[group];
  known = join(known, standing.sides[space].known);
}

Stamp HappensBefore::stamp(std::uint32_t invocation, Space space) const {
  return {invocation, standings_.empty() ? 0 : standings_[invocation].sides[space].fences,
          epochs_[group_of(invocation)]};
}

Clock HappensBefore::view(std::uint32_t invocation, const Memory& memory,
                          std::uint32_t group) const {
  if (standings_.empty() || (heeds_vulkan_tags_ && is_unordered(memory))) return 0;
  const Known known = standings_[invocation].sides[space_of(memory)].known;
  if (memory.tags.has(Tag::Glc) || is_sequential_) return known.device;
  return group == group_of(invocation) && !is_adrift(invocation) ? known.group : 0;
}

bool HappensBefore::covers(Clock view, Space space, std::uint32_t group,
                           std::uint32_t epoch) const {
  return clocks_->get(view, group_key(group, space)) > epoch;
}

bool HappensBefore::covers(Clock view, Space space, const Stamp& earlier) const {
  return covers(view, space, group_of(earlier.invocation), earlier.epoch) ||
         covers_by_fence(view, space, earlier);
}

void HappensBefore::vouch(std::uint32_t number, Release& release) {
  release.device = clocks_->raise(release.device, invocation_key(stranger(number), UavSpace), none);
}

void HappensBefore::set_adrift(std::uint32_t invocation) {
  adrift_.resize(population_->group_of.size());
  adrift_[invocation] = true;
}

std::uint64_t HappensBefore::hash(Known known) const {
  return mix(mix(1, clocks_->hash(known.group)), clocks_->hash(known.device));
}

std::uint64_t HappensBefore::hash(std::uint32_t invocation) const {
  if (standings_.empty()) return 0;
  const auto& [sides, released, pending_global] = standings_[invocation];
  std::uint64_t all = scramble(
      {clocks_->hash(released), clocks_->hash(pending_global), epochs_[group_of(invocation)]});
  for (const Side& side : sides)
    all = scramble({all, hash(side.known), hash(side.pending), side.fences});
  return all;
}

}  // namespace shoal::exec
