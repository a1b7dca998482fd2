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

Lit at_least(std::size_t wanted, std::span<const Lit> lits, Circuit& circuit) {
  BarrierCount count{always};
  for (const Lit lit : lits) count_in(lit, count, circuit);
  Lit enough = never;
  for (std::size_t k = wanted; k < count.size(); ++k) enough = circuit.either(enough, count[k]);
  return enough;
}

/// Where an invocation has come to the barriers of one number more than `k` times.
Lit count_above(std::size_t k, const BarrierCount& count, Circuit& circuit) {
  Lit above = never;
  while (++k < count.size()) above = circuit.either(above, count[k]);
  return above;
}

/// For each number of a barrier, each invocation that has it, and one such step of its routine.
using BarrierMembers = std::map<std::uint32_t, std::map<std::uint32_t, step::Fence>>;

BarrierMembers numbered_barriers(const System& system) {
  BarrierMembers members;
  for (std::uint32_t id = 0; system.hierarchy && id < system.invocations.size(); ++id) {
    for (const Step& step : system.routines[system.invocations[id].routine].steps) {
      const auto* fence = std::get_if<step::Fence>(&step.action);
      if (fence != nullptr && fence->meeting != 0) members[fence->meeting].emplace(id, *fence);
    }
  }
  return members;
}

/// Whether each of the fences, which have one number, is among those that their quorum orders: any
/// choice that is large enough, and otherwise all.
std::vector<Lit> choose_quorum(std::span<const Barrier> fences, std::uint32_t quorum,
                               const Events& events, Circuit& circuit) {
  std::vector<Lit> chosen(fences.size(), always);
  if (quorum == 0) return chosen;
  for (Lit& lit : chosen) lit = circuit.input();
  std::vector<Lit> ordered;
  for (std::size_t i = 0; i < fences.size(); ++i) {
    std::vector<Lit> alike;
    for (std::size_t j = 0; j < fences.size(); ++j) {
      const Lit comes = circuit.both(chosen[j], events.list[fences[j].event].happens);
      alike.push_back(
          circuit.both(comes, counts_equal(fences[i].before, fences[j].before, circuit)));
    }
    ordered.push_back(circuit.either(chosen[i], ~at_least(quorum, alike, circuit)));
  }
  return ordered;
}

/// Relates the nth fence of one number in each invocation to the nth in each other.
void match_numbered_barriers(const System& system, const Events& events, Circuit& circuit,
                             Edges& same_barrier) {
  for (const auto& [number, members] : numbered_barriers(system)) {
    std::map<std::uint32_t, BarrierCount> passed;
    std::vector<Barrier> fences;
    for (EventId id = 0; id < events.list.size(); ++id) {
      const Event& fence = events.list[id];
      if (fence.barrier_number != number) continue;
      BarrierCount& count =
          passed.try_emplace(fence.invocation, BarrierCount{always}).first->second;
      fences.push_back({id, count, 0});
      count_in(fence.happens, count, circuit);
    }
    const std::vector<Lit> ordered =
        choose_quorum(fences, members.begin()->second.quorum, events, circuit);
    for (std::size_t i = 0; i < fences.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const EventId a = fences[j].event;
        const EventId b = fences[i].event;
        if (events.list[a].invocation == events.list[b].invocation) continue;
        const Lit matched = circuit.both(circuit.both(ordered[i], ordered[j]),
                                         counts_equal(fences[j].before, fences[i].before, circuit));
        same_barrier.add(a, b, matched);
        same_barrier.add(b, a, matched);
      }
    }
  }
}

/// How often one invocation has passed the barriers of one number, and come to them.
struct Attendance {
  BarrierCount passed{always};
  BarrierCount come{always};
  Lit is_excused = never;
};
using Attendances = std::map<std::uint32_t, Attendance>;

/// Where each has passed the barriers that opened for it, and no others.
Lit attendance_holds(const System& system, const std::map<std::uint32_t, step::Fence>& members,
                     Attendances& all, Circuit& circuit) {
  Lit holds = always;
  for (const auto& [id, fence] : members) {
    const Attendance& own = all[id];
    for (std::size_t k = 0; k + 1 < own.come.size(); ++k) {
      std::vector<Lit> present;
      for (const auto& member : members) {
        if (fence.meeting != 0 && !is_in_scope(system, fence.tags, id, member.first)) continue;
        const Attendance& other = all[member.first];
        present.push_back(circuit.either(other.is_excused, count_above(k, other.come, circuit)));
      }
      const Lit opens =
          at_least(fence.quorum != 0 ? fence.quorum : present.size(), present, circuit);
      const Lit passes = count_above(k, own.passed, circuit);
      const Lit stays = circuit.both(count_above(k, own.come, circuit), ~passes);
      holds = circuit.both(
          holds, circuit.both(circuit.either(~passes, opens), circuit.either(~stays, ~opens)));
    }
  }
  return holds;
}

Lit numbered_barriers_hold(const System& system, const Events& events, Circuit& circuit) {
  Lit holds = always;
  for (const auto& [number, members] : numbered_barriers(system)) {
    Attendances all;
    for (const Event& event : events.list) {
      if (event.barrier_number == number)
        count_in(event.happens, all[event.invocation].passed, circuit);
    }
    for (auto& [id, attendance] : all) attendance.come = attendance.passed;
    for (const Stop& stop : events.stops) {
      if (stop.kind != Stop::Kind::Barrier) continue;
      const Routine& routine = system.routines[system.invocations[stop.invocation].routine];
      if (std::get<step::Fence>(routine.steps[stop.step].action).meeting == number)
        count_in(stop.when, all[stop.invocation].come, circuit);
    }
    holds = circuit.both(holds, attendance_holds(system, members, all, circuit));
  }
  return holds;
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
  match_numbered_barriers(system, events, circuit, same_barrier);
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
  return ~numbered_barriers_hold(system, events, circuit);
}

Lit barriers_hold(const System& system, const Events& events, Circuit& circuit) {
  Lit holds = numbered_barriers_hold(system, events, circuit);
  if (events.barriers.empty()) return holds;
  Attendances all;
  for (const Barrier& barrier : events.barriers) {
    const Event& event = events.list[barrier.event];
    count_in(event.happens, all[event.invocation].passed, circuit);
  }
  for (auto& [id, attendance] : all) attendance.come = attendance.passed;
  std::map<std::uint32_t, std::map<std::uint32_t, step::Fence>> groups;
  for (const Stop& stop : events.stops) {
    const Invocation& invocation = system.invocations[stop.invocation];
    groups[invocation.group].emplace(stop.invocation, step::Fence{{}, true});
    if (stop.kind == Stop::Kind::End && !system.hierarchy)
      all[stop.invocation].is_excused = stop.when;
    if (stop.kind == Stop::Kind::Barrier &&
        std::get<step::Fence>(system.routines[invocation.routine].steps[stop.step].action).barrier)
      count_in(stop.when, all[stop.invocation].come, circuit);
  }
  for (const auto& [group, members] : groups)
    holds = circuit.both(holds, attendance_holds(system, members, all, circuit));
  return holds;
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
