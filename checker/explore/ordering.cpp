#include "checker/explore/ordering.hpp"

#include "checker/support/hash_index.hpp"

namespace shoal::explore {

Ordering::Ordering(const Plan& plan)
    : plan_(plan),
      epochs_(plan.groups.size()),
      clocks_(2 * (plan.groups.size() + plan.system.invocations.size())),
      standings_(plan.has_fences ? plan.system.invocations.size() : 0) {}

Known Ordering::join(Known a, Known b) {
  const Clock group = clocks_.join(a.group, b.group);
  return {group,
          a.group == a.device && b.group == b.device ? group : clocks_.join(a.device, b.device)};
}

Known Ordering::raise(Known known, std::size_t key, std::uint32_t count) {
  const Clock group = clocks_.raise(known.group, key, count);
  return {group, known.group == known.device ? group : clocks_.raise(known.device, key, count)};
}

/// What is chained to a new sync from within its invocation, and by the writes that it has read.
Known Ordering::gather(Standing& standing, Tags tags) {
  Known known;
  for (const Space space : spaces) {
    if (!orders(tags, space)) continue;
    Side& side = standing.sides[space];
    known = join(known, join(side.known, side.pending));
    ++side.fences;
  }
  if (tags.has(Tag::UGlobal)) known.device = clocks_.join(known.device, standing.pending_global);
  return known;
}

void Ordering::learn(Standing& standing, Tags tags, Known known) {
  for (const Space space : spaces) {
    if (orders(tags, space)) standing.sides[space] = {known, {}, standing.sides[space].fences};
  }
  if (!tags.has(Tag::UGlobal)) return;
  standing.released = known.device;
  standing.pending_global = 0;
}

void Ordering::fence(std::uint32_t invocation, Tags tags) {
  Standing& standing = standings_[invocation];
  Known known = gather(standing, tags);
  for (const Space space : spaces) {
    if (orders(tags, space))
      known = raise(known, invocation_key(invocation, space), standing.sides[space].fences);
  }
  learn(standing, tags, known);
}

void Ordering::barrier(std::span<const std::uint32_t> members, Tags tags) {
  const std::uint32_t group = group_of(members.front());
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

void Ordering::farewell(std::uint32_t invocation, std::uint32_t waiting) {
  fence(invocation, {Tag::UGroup, Tag::SyncG});
  const Known last = standings_[invocation].sides[SharedSpace].known;
  for (Side& side : standings_[waiting].sides) side.known = join(side.known, last);
}

void Ordering::acquire(std::uint32_t invocation, Space space, const Release& release) {
  if (release.group == none) return;
  Standing& standing = standings_[invocation];
  standing.pending_global = clocks_.join(standing.pending_global, release.device);
  Known& pending = standing.sides[space].pending;
  if (release.group == group_of(invocation)) {
    pending = join(pending, release.in_group);
  } else if (release.in_other_groups && release.in_other_groups->contains(group_of(invocation))) {
    pending = join(pending, release.in_other_groups->at(group_of(invocation)));
  }
}

void Ordering::release(std::uint32_t invocation, Space space, bool is_atomic, Release& release) {
  if (!is_atomic) release = {};
  if (standings_.empty() || standings_[invocation].sides[space].fences == 0) return;
  const Standing& standing = standings_[invocation];
  const std::uint32_t group = group_of(invocation);
  if (space == UavSpace) release.device = clocks_.join(release.device, standing.released);
  if (release.group == none) release.group = group;
  if (release.group != group && !release.in_other_groups)
    release.in_other_groups = std::make_unique<std::map<std::uint32_t, Known>>();
  Known& known = release.group == group ? release.in_group : (*release.in_other_groups)[group];
  known = join(known, standing.sides[space].known);
}

Stamp Ordering::stamp(std::uint32_t invocation, Space space) const {
  return {invocation, standings_.empty() ? 0 : standings_[invocation].sides[space].fences,
          epochs_[group_of(invocation)]};
}

Clock Ordering::view(std::uint32_t invocation, const Memory& memory, std::uint32_t group) const {
  if (standings_.empty()) return 0;
  const Known known = standings_[invocation].sides[space_of(memory)].known;
  if (memory.tags.has(Tag::Glc) || plan_.promises.sequential) return known.device;
  return group == group_of(invocation) ? known.group : 0;
}

bool Ordering::covers(Clock view, Space space, std::uint32_t group, std::uint32_t epoch) const {
  return clocks_.get(view, group_key(group, space)) > epoch;
}

bool Ordering::covers(Clock view, Space space, const Stamp& earlier) const {
  return covers(view, space, group_of(earlier.invocation), earlier.epoch) ||
         clocks_.get(view, invocation_key(earlier.invocation, space)) > earlier.fences;
}

std::uint64_t Ordering::hash(Known known) const {
  return mix(mix(1, clocks_.hash(known.group)), clocks_.hash(known.device));
}

std::uint64_t Ordering::hash(std::uint32_t invocation) const {
  if (standings_.empty()) return 0;
  const auto& [sides, released, pending_global] = standings_[invocation];
  std::uint64_t all = scramble(
      {clocks_.hash(released), clocks_.hash(pending_global), epochs_[group_of(invocation)]});
  for (const Side& side : sides)
    all = scramble({all, hash(side.known), hash(side.pending), side.fences});
  return all;
}

std::uint64_t Ordering::hash(const Release& release) const {
  if (release.group == none) return 0;
  std::uint64_t sum =
      clocks_.hash(release.device) + scramble({release.group, hash(release.in_group)});
  if (release.in_other_groups) {
    for (const auto& [group, known] : *release.in_other_groups)
      sum += scramble({group, hash(known)});
  }
  return sum;
}

}  // namespace shoal::explore
