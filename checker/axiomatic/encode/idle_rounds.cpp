#include "checker/axiomatic/encode/idle_rounds.hpp"

#include <algorithm>
#include <set>

#include "model/cat/hooks.hpp"

namespace shoal::symbolic {

KeptRounds rounds_to_keep(const cat::Model& model, const Events& events,
                          const Relations& relations) {
  KeptRounds kept;
  if (events.idle_rounds.empty()) return kept;

  const cat::Hooks hooks = cat::find_hooks(model);
  bool sees_every_event = false;
  std::vector<bool> is_seen(events.list.size());
  const auto watch = [&](cat::NodeId relation) {
    sees_every_event |= !cat::is_pairwise(model, relation);
    relations.may(relation).for_each([&](EventId a, EventId b) { is_seen[a] = is_seen[b] = true; });
  };
  for (const cat::Axiom& axiom : model.axioms) {
    const bool asks_for_a_pair = axiom.kind == cat::Axiom::Kind::Empty && axiom.negated;
    if (axiom.is_flag && asks_for_a_pair) {
      watch(axiom.relation);
    } else {
      sees_every_event |= axiom.is_flag || axiom.negated;
    }
  }
  if (hooks.incoherent) watch(*hooks.incoherent);
  if (hooks.store_atomic_race) watch(*hooks.store_atomic_race);

  for (const IdleRound& round : events.idle_rounds) {
    bool matters = sees_every_event || round.renews_dependencies;
    std::set<EventId> poisoned;
    for (EventId id = round.first; id < round.end; ++id) {
      matters |= is_seen[id];
      if (!hooks.incoherent || !events.list[id].tags.has(Tag::Write)) continue;
      relations.may(*hooks.incoherent).for_each_from(id, [&](EventId load) {
        poisoned.insert(load);
      });
    }
    if (!matters) continue;
    kept[round.loop] =
        std::max({kept[round.loop], 1U, static_cast<std::uint32_t>(poisoned.size())});
  }
  return kept;
}

}  // namespace shoal::symbolic
