#include "checker/axiomatic/encode/encode.hpp"

#include <algorithm>

#include "checker/axiomatic/encode/axioms.hpp"
#include "checker/axiomatic/encode/barriers.hpp"
#include "checker/axiomatic/encode/base.hpp"
#include "checker/axiomatic/encode/condition.hpp"
#include "checker/axiomatic/encode/idle_rounds.hpp"
#include "checker/axiomatic/encode/poison.hpp"
#include "model/results/outcome.hpp"
#include "model/support/invariant.hpp"

namespace shoal::symbolic {
namespace {

constexpr std::size_t few_havoc_events = 24;

/// A test's events, before any model is brought in.
struct Unfolded {
  Problem problem;
  Events events{};
  std::vector<SiteId> probed{};  // For each name of the question, its site if it is a word.
};

Unfolded unfold_all(const System& system, const Unfolding& limits, const Budget& budget) {
  Unfolded all{Problem{system.memories}};
  Problem& problem = all.problem;
  const std::vector<Flow> flows = analyse_flow(system);
  check_event_count(system.invocations.size());
  std::vector<std::vector<TermId>> slots;
  slots.reserve(system.invocations.size());
  for (std::uint32_t i = 0; i < system.invocations.size(); ++i) {
    slots.push_back(unfold(system, i, flows[system.invocations[i].routine], limits, budget, problem,
                           all.events));
  }
  for (const Probe& probe : system.probes) {
    if (const auto* name = std::get_if<RegisterProbe>(&probe)) {
      problem.finals.push_back(slots[name->invocation][name->slot]);
      all.probed.push_back(nobody);
    } else {
      const auto& [memory, group, place] = std::get<WordProbe>(probe);
      Site site{memory, group, {}, always};
      for (std::size_t i = 0; i < place.size(); ++i)
        site.place[i] = problem.terms.constant(place[i]);
      problem.finals.push_back(
          problem.terms.read(static_cast<std::uint32_t>(problem.readers.size())));
      problem.readers.emplace_back();
      all.probed.push_back(all.events.site(site));
    }
  }
  SHOAL_ASSERT(problem.finals.size() == system.question.names.size());
  problem.listed = std::span(system.question.names).first(system.question.listed);
  return all;
}

std::vector<cat::NodeId> roots_of(const cat::Model& model, const cat::Hooks& hooks) {
  std::vector<cat::NodeId> roots;
  for (const cat::Axiom& axiom : model.axioms) roots.push_back(axiom.relation);
  for (const std::optional<cat::NodeId>& hook :
       {hooks.incoherent, hooks.store_atomic_race, hooks.happens_before}) {
    if (hook) roots.push_back(*hook);
  }
  return roots;
}

void add_model(const cat::Model& model, const Words& words, const BaseEdges& base, bool with_races,
               Relations& relations, Unfolded& all) {
  auto& [problem, events, probed] = all;
  const cat::Hooks hooks = cat::find_hooks(model);
  add_axioms(model, events, relations, problem);

  Poison poison(hooks, events, words, relations, problem.circuit);
  if (!with_races) problem.race = poison.take_races();
  for (EventId id = 0; id < events.list.size(); ++id) {
    const Event& event = events.list[id];
    if (event.tags.has(Tag::Read))
      problem.readers[reader_of(event, problem)].poisoned = poison.of_read(id);
  }
  for (std::size_t i = 0; i < probed.size(); ++i) {
    if (probed[i] == nobody) continue;
    Reader last{last_writes(probed[i], events, words, base, problem),
                poison.of_final_value(probed[i])};
    problem.readers[problem.terms[problem.finals[i]].detail] = std::move(last);
  }
  relations.finish();
}

void add_endings(const System& system, const Events& events, const BaseEdges& base,
                 Problem& problem) {
  Circuit& circuit = problem.circuit;
  const Lit diverges = barriers_diverge(system, events, base[BaseRelation::SameBarrier], circuit);
  problem.flags.push_back({divergence_flag, diverges});
  for (TermId& value : problem.finals)
    value = problem.terms.choice(diverges, Terms::undefined, value);

  problem.cut = loop_is_cut(system, events, circuit);
  for (const Stop& stop : events.stops) {
    if (stop.kind != Stop::Kind::End) problem.counts = circuit.both(problem.counts, ~stop.when);
  }
  if (system.question.filter)
    problem.counts = circuit.both(problem.counts, may_be(true, *system.question.filter, problem));
  const Lit is_missed = barrier_is_missed(system, events, circuit);
  problem.hangs = circuit.both(problem.counts, is_missed);
  problem.counts = circuit.both(problem.counts, ~is_missed);
}

}  // namespace

Encoding encode_with_events(const System& system, const cat::Model& model, Unfolding limits,
                            const Budget& budget) {
  const bool no_thin_air = cat::forbids_thin_air(model);
  const bool wanted_faults = limits.with_faults;
  const bool may_leave_out_faults = !limits.with_faults && no_thin_air;
  limits.with_faults = true;
  Unfolded all = unfold_all(system, limits, budget);
  if (may_leave_out_faults && count_havoc_events(all.events) > few_havoc_events) {
    limits.with_faults = false;
    all = unfold_all(system, limits, budget);
  }
  Problem& problem = all.problem;
  problem.values_may_cycle = !no_thin_air;
  add_farewells(system, problem.circuit, all.events);
  const Words words(limits.with_faults, problem, all.events);
  BaseEdges base = base_edges(system, all.events, words, problem);
  Relations relations(model, roots_of(model, cat::find_hooks(model)), all.events, base, budget,
                      problem.circuit);
  if (limits.kept.empty()) {
    limits.kept = rounds_to_keep(model, all.events, relations);
    limits.with_faults = wanted_faults;
    if (!limits.kept.empty()) return encode_with_events(system, model, limits, budget);
  }
  add_model(model, words, base, limits.with_races || !no_thin_air, relations, all);
  add_endings(system, all.events, base, problem);
  std::stable_sort(problem.links.begin(), problem.links.end(),
                   [](const Link& a, const Link& b) { return a.depth < b.depth; });
  return {std::move(problem), std::move(all.events), std::move(base)};
}

Problem encode(const System& system, const cat::Model& model, Unfolding limits,
               const Budget& budget) {
  return encode_with_events(system, model, std::move(limits), budget).problem;
}

}  // namespace shoal::symbolic
