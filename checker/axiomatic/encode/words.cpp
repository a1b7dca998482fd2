#include "checker/axiomatic/encode/words.hpp"

#include <algorithm>

namespace shoal::symbolic {
namespace {

template <class A, class B>
bool same_copy(const A& a, const B& b) {
  return a.memory == b.memory && a.group == b.group;
}

bool is_fixed(const Site& site) { return site.depth == 0; }

template <class Where>
std::size_t count_sites(const std::vector<Site>& sites, const Where& where, bool only_fixed) {
  return static_cast<std::size_t>(std::count_if(sites.begin(), sites.end(), [&](const Site& site) {
    return same_copy(site, where) && (!only_fixed || is_fixed(site));
  }));
}

/// A computed address needs an initial write of its own, unless every word has one. So a small
/// memory gets a site for each word. A havoc needs at least one word to write.
void add_fixed_sites(Problem& problem, Events& events) {
  const auto add = [&](MemoryId memory, std::uint32_t group, Word index) {
    events.site({memory, group, {problem.terms.constant(index)}, always});
  };
  for (const Site& site : std::vector(events.sites)) {
    const std::optional<Word> size = problem.memories[site.memory].size;
    if (is_fixed(site) || !size || *size > count_sites(events.sites, site, false)) continue;
    for (Word index = 0; index < *size; ++index) add(site.memory, site.group, index);
  }
  for (const Havoc& havoc : events.havocs) {
    if (count_sites(events.sites, havoc, true) == 0) add(havoc.memory, havoc.group, 0);
  }
}

void add_writes(const Havoc& havoc, Circuit& circuit, Events& events) {
  for (SiteId id = 0; id < events.sites.size(); ++id) {
    const Site& site = events.sites[id];
    if (!same_copy(site, havoc) || site.initial == nobody) continue;
    Event write = havoc.event;
    write.site = id;
    write.happens = circuit.both(write.happens, events.list[site.initial].happens);
    events.add(std::move(write));
  }
}

}  // namespace

Words::Words(bool with_faults, Problem& problem, Events& events) {
  if (!with_faults) {
    for (const Havoc& havoc : events.havocs)
      problem.fault = problem.circuit.either(problem.fault, havoc.event.happens);
    events.havocs.clear();
  }
  add_fixed_sites(problem, events);
  sites_ = events.sites.size();
  compare_sites(problem, events.sites);
  for (SiteId id = 0; id < sites_; ++id) add_initial_write(id, problem, events);
  for (const Havoc& havoc : events.havocs) add_writes(havoc, problem.circuit, events);
}

void Words::compare_sites(Problem& problem, const std::vector<Site>& sites) {
  same_.assign(sites_ * sites_, never);
  for (std::size_t a = 0; a < sites_; ++a) {
    same_[a * sites_ + a] = always;
    for (std::size_t b = 0; b < a; ++b) {
      if (!same_copy(sites[a], sites[b])) continue;
      const Lit used = problem.circuit.both(sites[a].used, sites[b].used);
      const std::uint32_t depth = std::max(sites[a].depth, sites[b].depth);
      Lit same = always;
      for (std::size_t i = 0; i < sites[a].place.size() && same != never; ++i) {
        same = problem.circuit.both(
            same, problem.identical(sites[a].place[i], sites[b].place[i], used, depth));
      }
      same_[a * sites_ + b] = same_[b * sites_ + a] = same;
    }
  }
}

void Words::add_initial_write(SiteId id, Problem& problem, Events& events) const {
  const Site& site = events.sites[id];
  const Memory& memory = problem.memories[site.memory];
  std::vector<Product> taken;
  if (!is_fixed(site)) {
    if (memory.size == count_sites(events.sites, site, true)) return;
    for (SiteId other = 0; other < sites_; ++other) {
      if (other < id || is_fixed(events.sites[other]))
        taken.push_back({same(id, other), events.sites[other].used});
    }
  }
  const Lit happens = problem.circuit.both(site.used, ~problem.circuit.any(taken));
  if (happens == never) return;
  events.sites[id].initial = events.add(
      {.tags = memory.tags | Tags{Tag::Write, Tag::InitialWrite}, .happens = happens, .site = id});
}

std::size_t count_havoc_events(const Events& events) {
  std::size_t count = 0;
  for (const Havoc& havoc : events.havocs) count += count_sites(events.sites, havoc, false);
  return count;
}

}  // namespace shoal::symbolic
