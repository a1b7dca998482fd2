#include "checker/lint/order.hpp"

#include <algorithm>
#include <iterator>
#include <span>

namespace shoal::lint {
namespace {

using Entry = std::pair<std::uint32_t, std::uint32_t>;
using Entries = std::vector<Entry>;

std::uint32_t time_of(const Clock& clock, std::uint32_t key) {
  if (!clock) return 0;
  const auto found = std::lower_bound(clock->begin(), clock->end(), Entry(key, 0));
  return found != clock->end() && found->first == key ? found->second : 0;
}

Clock clock_of(Entries entries) {
  return entries.empty() ? nullptr : std::make_shared<const Entries>(std::move(entries));
}

/// Whether `a` knows all that `b` does.
bool covers(const Entries& a, const Entries& b) {
  if (a.size() < b.size()) return false;
  auto at = a.begin();
  for (const auto& [key, time] : b) {
    while (at != a.end() && at->first < key) ++at;
    if (at == a.end() || at->first != key || at->second < time) return false;
  }
  return true;
}

Clock join(const Clock& a, const Clock& b) {
  if (!a || !b || a == b) return a ? a : b;
  if (covers(*a, *b)) return a;
  if (covers(*b, *a)) return b;
  Entries both;
  both.reserve(a->size() + b->size());
  std::merge(a->begin(), a->end(), b->begin(), b->end(), std::back_inserter(both));
  const auto later = std::unique(both.rbegin(), both.rend(),
                                 [](const Entry& x, const Entry& y) { return x.first == y.first; });
  both.erase(both.begin(), later.base());
  return clock_of(std::move(both));
}

Clock with(const Clock& clock, std::uint32_t key, std::uint32_t time) {
  if (time <= time_of(clock, key)) return clock;
  Entries entries;
  if (clock) {
    entries.reserve(clock->size() + 1);
    entries = *clock;
  }
  const auto at = std::lower_bound(entries.begin(), entries.end(), Entry(key, 0));
  if (at != entries.end() && at->first == key) {
    at->second = time;
  } else {
    entries.emplace(at, key, time);
  }
  return clock_of(std::move(entries));
}

}  // namespace

Order::Order(std::uint32_t groups, std::uint32_t group_size, std::uint32_t index)
    : group_size_(group_size),
      first_key_(index * groups * (group_size + 1)),
      invocations_(std::size_t{groups} * group_size),
      barriers_(groups) {}

std::uint32_t Order::key_of_group(std::uint32_t group) const {
  return key_of(static_cast<std::uint32_t>(invocations_.size()) + group);
}

Stamp Order::now(std::uint32_t invocation) const {
  return {invocation, invocations_[invocation].fences, barriers_[invocation / group_size_]};
}

bool Order::precedes(const Stamp& access, std::uint32_t invocation) const {
  const Clock& known = invocations_[invocation].known;
  return access.invocation == invocation ||
         time_of(known, key_of_group(access.invocation / group_size_)) > access.barriers ||
         time_of(known, key_of(access.invocation)) > access.fences;
}

void Order::acquire(Knowledge& self, Scope scope) {
  self.known = join(self.known, std::exchange(self.waiting, nullptr));
  if (scope == Scope::Device)
    self.known = join(self.known, std::exchange(self.waiting_for_device, nullptr));
}

void Order::fence(std::uint32_t invocation, Scope scope) {
  if (scope == Scope::None) return;
  Knowledge& self = invocations_[invocation];
  acquire(self, scope);
  ++self.fences;
  self.fenced_alone = true;
  if (scope != Scope::Device) return;
  self.known_to_device = self.known;
  self.device_fences = self.fences;
}

// A barrier that does not fence this memory still joins the fences before it to those after it.
void Order::barrier(std::uint32_t group, Scope scope, bool fences_both) {
  const std::uint32_t first = group * group_size_;
  const std::span<Knowledge> members = std::span(invocations_).subspan(first, group_size_);
  Clock all;
  Entries alone;
  for (std::uint32_t i = 0; i < group_size_; ++i) {
    if (scope != Scope::None) acquire(members[i], scope);
    all = join(all, members[i].known);
    if (std::exchange(members[i].fenced_alone, false))
      alone.emplace_back(key_of(first + i), members[i].fences);
  }
  if (scope == Scope::None) {
    all = join(all, clock_of(std::move(alone)));
    for (Knowledge& member : members) member.waiting = join(member.waiting, all);
    return;
  }
  Entries entries = *with(all, key_of_group(group), ++barriers_[group]);
  const auto keys = static_cast<std::uint32_t>(invocations_.size() + barriers_.size());
  std::erase_if(entries, [&](const Entry& entry) {
    return (fences_both ? entry.first % keys - first : entry.first - key_of(first)) < group_size_;
  });
  all = clock_of(std::move(entries));
  for (Knowledge& member : members) {
    member.known = all;
    if (scope != Scope::Device) continue;
    member.known_to_device = all;
    member.device_fences = 0;
  }
}

Clock Order::fenced(std::uint32_t invocation) const {
  const Knowledge& self = invocations_[invocation];
  return with(self.known, key_of(invocation), self.fences);
}

void Order::learn(std::uint32_t invocation, const Clock& clock) {
  invocations_[invocation].known = join(invocations_[invocation].known, clock);
}

void Order::write(std::uint32_t invocation, Released& word) const {
  const Knowledge& self = invocations_[invocation];
  word.to_all =
      join(word.to_all, with(self.known_to_device, key_of(invocation), self.device_fences));
  if (!self.known && self.fences == 0) return;
  Clock& to_group = word.to_group[invocation / group_size_];
  to_group = join(to_group, fenced(invocation));
}

void Order::read(std::uint32_t invocation, const Released& word) {
  Knowledge& self = invocations_[invocation];
  self.waiting_for_device = join(self.waiting_for_device, word.to_all);
  if (const auto own = word.to_group.find(invocation / group_size_); own != word.to_group.end())
    self.waiting = join(self.waiting, own->second);
}

}  // namespace shoal::lint
