// Stuck states (Lahav et al., "Making Weak Memory Models Fair", OOPSLA 2021). Memory is fair: a
// load that repeats for ever comes to find the last write. So where failed rounds have no effect, a
// test hangs just if it has a finite execution in which each owed invocation has ended, is blocked,
// or has just failed a round that found only last writes.
#include "checker/axiomatic/encode/barriers.hpp"
#include "checker/axiomatic/encode/encode.hpp"
#include "checker/axiomatic/exhaustive.hpp"
#include "checker/axiomatic/gauges.hpp"
#include "checker/axiomatic/growth.hpp"
#include "checker/progress/searches.hpp"
#include "checker/progress/witness.hpp"

namespace shoal::progress {
namespace {

constexpr std::size_t max_encoded_invocations = 16;

class StuckStates {
  using Lit = symbolic::Lit;
  using Stop = symbolic::Stop;
  using EventId = symbolic::EventId;

 public:
  StuckStates(const System& system, symbolic::Encoding& encoding)
      : system_(system),
        encoding_(encoding),
        events_(encoding.events.list),
        circuit_(encoding.problem.circuit),
        ended_(system.invocations.size()),
        standings_(system.invocations.size()) {}

  /// Where the execution is stuck in a way that the scheduler allows.
  Lit condition(const Units& units, Scheduler scheduler) {
    Lit holds = barriers_hold(system_, encoding_.events, circuit_);
    const auto add = [&](Lit& to, Lit more) { to = circuit_.either(to, more); };
    for (const symbolic::Event& event : events_) {
      const bool is_step = event.site != symbolic::nobody || event.tags.has(Tag::ControlBarrier);
      if (event.invocation != symbolic::nobody && is_step)
        add(standings_[event.invocation].has_started, event.happens);
    }
    for (const symbolic::Barrier& barrier : encoding_.events.barriers)
      add(standings_[events_[barrier.event].invocation].has_started,
          events_[barrier.event].happens);
    for (const Stop& stop : encoding_.events.stops) {
      Standing& standing = standings_[stop.invocation];
      switch (stop.kind) {
        case Stop::Kind::End: add(ended_[stop.invocation], stop.when); break;
        case Stop::Kind::Cut: holds = circuit_.both(holds, ~stop.when); break;
        case Stop::Kind::Barrier: add(standing.has_started, stop.when); break;
        case Stop::Kind::Wait:
          holds = circuit_.both(holds, circuit_.either(~stop.when, is_at_rest(stop)));
          add(standing.steps, stop.when);
          [[fallthrough]];
        case Stop::Kind::Halt: add(standing.can_step, stop.when); break;
      }
    }
    holds = circuit_.both(holds, precedences_hold());
    Lit all_end = symbolic::always;
    for (const Lit ends : ended_) all_end = circuit_.both(all_end, ends);
    for (const Lit starved : units.starved(scheduler, standings_, circuit_))
      holds = circuit_.both(holds, ~starved);
    return circuit_.both(holds, ~all_end);
  }

  Hang read(symbolic::Gauges& gauges) {
    Hang hang{.is_interleaving = false};
    std::map<EventId, std::uint32_t> places;
    for (EventId id = 0; id < events_.size(); ++id) {
      if (const std::optional<Hang::Event> event = read_event(id, gauges)) {
        places[id] = static_cast<std::uint32_t>(hang.events.size());
        hang.events.push_back(*event);
      }
    }
    for (const auto& [id, place] : places) {
      const std::optional<EventId> source = source_of(id, gauges);
      if (source && places.contains(*source)) hang.events[place].source = places[*source];
    }
    for (const Stop& stop : encoding_.events.stops) {
      if (stop.kind != Stop::Kind::End && gauges.holds(stop.when))
        hang.waiters.push_back(read_waiter(stop, places, gauges, hang));
    }
    return hang;
  }

 private:
  /// Where a write is that of an atomic which puts back what it found.
  Lit is_silent(EventId id) {
    const symbolic::Event& write = events_[id];
    if (write.read == symbolic::nobody) return symbolic::never;
    const auto [entry, is_new] = silent_.try_emplace(id);
    if (is_new) {
      entry->second = encoding_.problem.identical(write.value, events_[write.read].value,
                                                  write.happens, write.order);
    }
    return entry->second;
  }

  /// Where a read takes a write that another has replaced.
  Lit is_stale(EventId read) {
    const symbolic::Edges& from = encoding_.base[BaseRelation::ReadsFrom];
    const symbolic::Edges& order = encoding_.base[BaseRelation::Coherence];
    std::vector<symbolic::Product> cases;
    for (EventId write = 0; write < events_.size(); ++write) {
      if (from.at(write, read) == symbolic::never) continue;
      order.bounds().may.for_each_from(write, [&](EventId later) {
        cases.push_back({circuit_.both(from.at(write, read), order.at(write, later)),
                         circuit_.both(events_[later].happens, ~is_silent(later))});
      });
    }
    return circuit_.both(events_[read].happens, circuit_.any(cases));
  }

  Lit is_at_rest(const Stop& wait) {
    Lit rests = symbolic::never;
    for (const auto [first, is_idle] : wait.rounds) {
      Lit is_fresh = is_idle;
      for (EventId id = first; id < wait.end; ++id) {
        if (events_[id].tags.has(Tag::Read)) is_fresh = circuit_.both(is_fresh, ~is_stale(id));
      }
      rests = circuit_.either(rests, is_fresh);
    }
    return rests;
  }

  /// An invocation that must follow one which has not ended has not started, and cannot.
  Lit precedences_hold() {
    Lit holds = symbolic::always;
    if (!system_.hierarchy) return holds;
    for (const auto [earlier, later] : system_.hierarchy->precedences) {
      Standing& standing = standings_[later];
      holds = circuit_.both(
          holds,
          circuit_.either(ended_[earlier], ~circuit_.either(standing.has_started, standing.steps)));
      standing.can_step = circuit_.both(standing.can_step, ended_[earlier]);
    }
    return holds;
  }

  std::optional<Hang::Event> read_event(EventId id, symbolic::Gauges& gauges) {
    using Kind = Hang::Event::Kind;
    const symbolic::Event& event = events_[id];
    if (event.invocation == symbolic::nobody || event.site == symbolic::nobody) return std::nullopt;
    const bool is_left_out = gauges.holds(is_silent(id)) && gauges.answers;
    if (!gauges.holds(event.happens) || is_left_out) return std::nullopt;
    const symbolic::Site& site = encoding_.events.sites[event.site];
    WordProbe word{site.memory, site.group, {}};
    for (std::size_t i = 0; i < word.place.size(); ++i)
      word.place[i] = gauges.value(site.place[i], event.happens).word();
    return Hang::Event{event.tags.has(Tag::Read) ? Kind::Read : Kind::Write, event.invocation,
                       event.instruction, word, gauges.value(event.value, event.happens)};
  }

  /// The write that gave a read its value, passing over those that put back what they found.
  std::optional<EventId> source_of(EventId read, symbolic::Gauges& gauges) {
    std::optional<EventId> source;
    for (std::size_t hops = 0; hops < events_.size(); ++hops) {
      for (EventId write = 0; write < events_.size(); ++write) {
        if (gauges.holds(encoding_.base[BaseRelation::ReadsFrom].at(write, read))) source = write;
      }
      if (!gauges.answers || !source || !gauges.holds(is_silent(*source))) break;
      read = events_[*source].read;
    }
    return source;
  }

  Hang::Waiter read_waiter(const Stop& stop, const std::map<EventId, std::uint32_t>& places,
                           symbolic::Gauges& gauges, Hang& hang) {
    using Kind = Hang::Waiter::Kind;
    const Routine& routine = system_.routines[system_.invocations[stop.invocation].routine];
    const Standing& standing = standings_[stop.invocation];
    const bool can_step = gauges.holds(standing.can_step);
    Hang::Waiter waiter{stop.kind == Stop::Kind::Wait      ? Kind::Spins
                        : stop.kind == Stop::Kind::Barrier ? Kind::Barrier
                        : can_step                         ? Kind::Starved
                                                           : Kind::Follows,
                        stop.invocation, routine.steps[stop.step].instruction};
    waiter.has_started = gauges.holds(standing.has_started);
    EventId first = stop.end;
    for (const Stop::Idle& round : stop.rounds) {
      if (gauges.holds(round.is_idle)) first = round.first;
    }
    for (auto each = places.lower_bound(first); each != places.lower_bound(stop.end); ++each) {
      Hang::Event& event = hang.events[each->second];
      event.repeats = true;
      hang.tests_undefined |= !event.value.defined();
      waiter = {waiter.kind, waiter.invocation, event.instruction, event.word, event.value};
    }
    return waiter;
  }

  const System& system_;
  symbolic::Encoding& encoding_;
  const std::vector<symbolic::Event>& events_;
  symbolic::Circuit& circuit_;
  std::vector<Lit> ended_;
  std::vector<Standing> standings_;
  std::map<EventId, Lit> silent_;
};

void search_under(Scheduler scheduler, const System& system, const Inquiry& inquiry,
                  const Budget& budget) {
  CheckOptions options = inquiry.options;
  if (options.engine == Engine::Whole) options.engine = Engine::Auto;
  if (has_inputs(system) && options.engine == Engine::Auto) options.engine = Engine::Smt;
  symbolic::Unfolding limits = least_unfolding(options);
  limits.stops_at_barriers = true;
  limits.stops_anywhere =
      scheduler != Scheduler::Fair || (system.hierarchy && !system.hierarchy->precedences.empty());
  while (true) {
    symbolic::Encoding encoding = encode_with_events(system, inquiry.model, limits, budget);
    symbolic::Problem& problem = encoding.problem;
    StuckStates stuck(system, encoding);
    problem.hangs = stuck.condition(inquiry.units, scheduler);
    symbolic::Gauges gauges(problem);
    stuck.read(gauges);
    const std::vector<Name> names(problem.finals.size());
    problem.listed = names;
    const std::unique_ptr<Solver> solver = make_solver(problem, options, budget);
    if (add_missing_effect(problem, *solver, limits)) continue;
    if (problem.hangs != symbolic::never && solver->exists({problem.hangs})) {
      Witness witness = solver->example({problem.hangs}).value();
      gauges.answers = std::move(witness.state);
      Hang hang = stuck.read(gauges);
      hang.inputs = std::move(witness.inputs);
      trim(hang);
      return inquiry.answers.hangs_under(scheduler, hang);
    }
    if (problem.cut == symbolic::never || !solver->exists({problem.cut}))
      return inquiry.answers.ends_under(scheduler);
    if (!add_rounds(limits)) return;
  }
}

}  // namespace

void search_stuck_states(const Inquiry& inquiry, const Budget& budget) {
  if (inquiry.slice.system.invocations.size() > max_encoded_invocations) return;
  System system = inquiry.slice.system;
  system.question = {};
  system.probes.clear();
  for (const Scheduler scheduler : all_schedulers) {
    if (inquiry.answers.is_open(scheduler)) search_under(scheduler, system, inquiry, budget);
  }
  if (!inquiry.answers.is_complete())
    throw OutOfReach("a loop that is no plain wait can go round more often than --unroll allows");
}

}  // namespace shoal::progress
