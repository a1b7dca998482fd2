#include "checker/axiomatic/encode/poison.hpp"

namespace shoal::symbolic {

Poison::Poison(const cat::Hooks& hooks, const Events& events, const Words& words,
               Relations& relations, Circuit& circuit)
    : hooks_(hooks), events_(events.list), words_(words), relations_(relations), circuit_(circuit) {
  if (!hooks.store_atomic_race) return;
  const cat::NodeId race = *hooks.store_atomic_race;
  relations.may(race).for_each([&](EventId a, EventId b) {
    if (events_[a].site != nobody) races_.push_back({a, b, relations.present(race, a, b)});
  });
}

Lit Poison::take_races() {
  std::vector<Product> causes;
  causes.reserve(races_.size());
  for (const Race& race : races_) causes.push_back({race.present, always});
  races_.clear();
  return circuit_.any(causes);
}

Lit Poison::precedes(EventId read, EventId access) {
  if (events_[read].invocation == events_[access].invocation &&
      events_[read].order < events_[access].order)
    return always;
  return hooks_.happens_before ? relations_.at(*hooks_.happens_before, read, access) : never;
}

Lit Poison::of_read(EventId read) {
  std::vector<Product> causes;
  for (EventId other = 0; hooks_.incoherent && other < events_.size(); ++other) {
    causes.push_back({relations_.at(*hooks_.incoherent, other, read), events_[other].happens});
    causes.push_back({relations_.at(*hooks_.incoherent, read, other), events_[other].happens});
  }
  for (const auto [a, b, present] : races_) {
    const Lit on_this_word =
        circuit_.both(present, words_.same(events_[read].site, events_[a].site));
    if (on_this_word == never) continue;
    const Lit before_a = precedes(read, a);
    causes.push_back({on_this_word, ~circuit_.both(before_a, precedes(read, b))});
  }
  return circuit_.any(causes);
}

Lit Poison::of_final_value(SiteId site) {
  std::vector<Product> causes;
  causes.reserve(races_.size());
  for (const Race& race : races_)
    causes.push_back({race.present, words_.same(site, events_[race.a].site)});
  return circuit_.any(causes);
}

}  // namespace shoal::symbolic
