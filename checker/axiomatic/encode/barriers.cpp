#include "checker/axiomatic/encode/barriers.hpp"

#include <map>
#include "model/ir/scope.hpp"

namespace shoal::symbolic {
namespace {

/// A fence for all of a group's memory, in Direct3D's terms and in Vulkan's.
constexpr Tags orders_the_group = {
    Tag::Fence,          Tag::UGroup,  Tag::SyncG,   Tag::Release, Tag::MakeAvailable,
    Tag::WorkgroupScope, Tag::Orders0, Tag::Orders1, Tag::Orders2, Tag::Orders3};

bool are_peers(const System& system, std::uint32_t a, std::uint32_t b) {
  return a != b && system.invocations[a].group == system.invocations[b].group;
}

Lit counts_equal(const BarrierCount& a, const BarrierCount& b, Circuit& circuit) {
  std::vector<Product> cases;
  for (std::size_t k = 0; k < a.size() && k < b.size(); ++k) cases.push_back({a[k], b[k]});
  return circuit.any(cases);
}

Lit count_less(const BarrierCount& a, const BarrierCount& b, Circuit& circuit) {
  std::vector<Product> cases;
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (std::size_t more = k + 1; more < b.size(); ++more) cases.push_back({a[k], b[more]});
  }
  return circuit.any(cases);
}

void count_in(Lit happens, BarrierCount& count, Circuit& circuit) {
  count.push_back(never);
  for (std::size_t k = count.size(); k-- > 0;) {
    count[k] = circuit.either(circuit.both(count[k], ~happens),
                              k == 0 ? never : circuit.both(count[k - 1], happens));
  }
}

/// Relates the nth fence of one number in each invocation to the nth in each other.
void match_numbered_barriers(const Events& events, Circuit& circuit, Edges& same_barrier) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, BarrierCount> passed;
  std::vector<Barrier> fences;
  for (EventId id = 0; id < events.list.size(); ++id) {
    const Event& fence = events.list[id];
    if (fence.barrier_number == 0) continue;
    BarrierCount& count =
        passed.try_emplace({fence.invocation, fence.barrier_number}, BarrierCount{always})
            .first->second;
    for (const Barrier& earlier : fences) {
      const Event& other = events.list[earlier.event];
      if (other.barrier_number != fence.barrier_number || other.invocation == fence.invocation)
        continue;
      const Lit matched = counts_equal(earlier.before, count, circuit);
      same_barrier.add(earlier.event, id, matched);
      same_barrier.add(id, earlier.event, matched);
    }
    fences.push_back({id, count, 0});
    count_in(fence.happens, count, circuit);
  }
}

}  // namespace

void add_farewells(const System& system, Circuit& circuit, Events& events) {
  for (Stop& stop : events.stops) {
    if (stop.kind != Stop::Kind::End) continue;
    std::vector<Product> missed;
    for (const Barrier& barrier : events.barriers) {
      const Event& event = events.list[barrier.event];
      if (are_peers(system, stop.invocation, event.invocation))
        missed.push_back({event.happens, counts_equal(stop.barriers, barrier.before, circuit)});
    }
    const Lit happens = circuit.both(stop.when, circuit.any(missed));
    if (happens == never) continue;
    stop.farewell = events.add({.tags = orders_the_group,
                                .happens = happens,
                                .invocation = stop.invocation,
                                .order = nobody});
  }
}

void depend_on_farewells(const System& system, const Events& events, Circuit& circuit,
                         BaseEdges& base) {
  for (const Stop& stop : events.stops) {
    if (stop.farewell == nobody) continue;
    for (EventId later = 0; later < events.list.size(); ++later) {
      const Event& event = events.list[later];
      if (event.invocation == nobody || !are_peers(system, stop.invocation, event.invocation))
        continue;
      std::vector<Product> awaited;
      for (const Barrier& barrier : events.barriers) {
        if (!base[BaseRelation::ProgramOrder].bounds().may.has(barrier.event, later)) continue;
        awaited.push_back({base[BaseRelation::SameBarrier].at(stop.farewell, barrier.event),
                           events.list[barrier.event].happens});
      }
      const Lit follows = circuit.both(events.list[stop.farewell].happens, circuit.any(awaited));
      for (EventId read = 0; read < events.list.size(); ++read) {
        if (events.list[read].invocation == stop.invocation &&
            events.list[read].tags.has(Tag::Read))
          base[BaseRelation::Control].add(read, later, follows);
      }
    }
  }
}

void match_barriers(const System& system, const Events& events, Circuit& circuit,
                    Edges& same_barrier) {
  match_numbered_barriers(events, circuit, same_barrier);
  for (const Stop& stop : events.stops) {
    for (const Barrier& barrier : events.barriers) {
      if (stop.farewell != nobody &&
          are_peers(system, stop.invocation, events.list[barrier.event].invocation)) {
        same_barrier.add(stop.farewell, barrier.event,
                         counts_equal(stop.barriers, barrier.before, circuit));
      }
    }
  }
  for (const Barrier& a : events.barriers) {
    for (const Barrier& b : events.barriers) {
      if (are_peers(system, events.list[a.event].invocation, events.list[b.event].invocation)) {
        same_barrier.add(a.event, b.event, counts_equal(a.before, b.before, circuit));
      }
    }
  }
}

Lit barriers_diverge(const System& system, const Events& events, const Edges& same_barrier,
                     Circuit& circuit) {
  if (events.barriers.empty()) return never;
  std::vector<Product> cases;
  std::map<std::uint32_t, const Stop*> first_of_group;
  for (const Stop& stop : events.stops) {
    if (stop.kind != Stop::Kind::End) continue;
    const auto [first, is_new] =
        first_of_group.emplace(system.invocations[stop.invocation].group, &stop);
    if (!is_new) cases.push_back({~counts_equal(stop.barriers, first->second->barriers, circuit)});
  }
  // Invocations that run one shader must also meet at the same place in it.
  for (const Barrier& a : events.barriers) {
    for (const Barrier& b : events.barriers) {
      const Event& first = events.list[a.event];
      const Event& second = events.list[b.event];
      const Lit matched = same_barrier.at(a.event, b.event);
      if (matched != never && a.point < b.point &&
          system.invocations[first.invocation].routine ==
              system.invocations[second.invocation].routine) {
        cases.push_back({matched, circuit.both(first.happens, second.happens)});
      }
    }
  }
  return circuit.any(cases);
}

Lit barrier_is_missed(const System& system, const Events& events, Circuit& circuit) {
  if (!system.hierarchy) return never;
  struct Member {
    Tags tags;
    BarrierCount count{always};
  };
  std::map<std::uint32_t, std::map<std::uint32_t, Member>> instances;  // By number and invocation.
  for (std::uint32_t id = 0; id < system.invocations.size(); ++id) {
    for (const Step& step : system.routines[system.invocations[id].routine].steps) {
      const auto* fence = std::get_if<step::Fence>(&step.action);
      if (fence != nullptr && fence->meeting != 0) instances[fence->meeting][id].tags = fence->tags;
    }
  }
  for (const Event& event : events.list) {
    if (event.barrier_number != 0)
      count_in(event.happens, instances[event.barrier_number][event.invocation].count, circuit);
  }
  std::vector<Product> cases;
  for (const auto& [number, members] : instances) {
    for (const auto& [a, waiter] : members) {
      for (const auto& [b, other] : members) {
        if (a != b && is_in_scope(system, waiter.tags, a, b))
          cases.push_back({count_less(other.count, waiter.count, circuit)});
      }
    }
  }
  return circuit.any(cases);
}

Lit loop_is_cut(const System& system, const Events& events, Circuit& circuit) {
  std::vector<Product> cases;
  for (const Stop& cut : events.stops) {
    if (cut.kind != Stop::Kind::Cut) continue;
    std::vector<Product> overtaken;
    for (const Stop& other : events.stops) {
      if (other.kind != Stop::Kind::End && are_peers(system, cut.invocation, other.invocation)) {
        overtaken.push_back({other.when, count_less(other.barriers, cut.barriers, circuit)});
      }
    }
    cases.push_back({cut.when, ~circuit.any(overtaken)});
  }
  return circuit.any(cases);
}

}  // namespace shoal::symbolic
