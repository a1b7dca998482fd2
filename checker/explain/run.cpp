#include "checker/explain/run.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "checker/axiomatic/encode/condition.hpp"
#include "checker/axiomatic/encode/encode.hpp"
#include "checker/axiomatic/exhaustive.hpp"
#include "checker/axiomatic/gauges.hpp"
#include "checker/axiomatic/growth.hpp"

namespace shoal::explaining {
namespace {

using symbolic::Encoding;
using symbolic::Gauges;
using symbolic::Lit;
using symbolic::nobody;
using symbolic::Problem;

Event read_event(const Encoding& encoding, EventId id, Gauges& gauges) {
  const symbolic::Event& source = encoding.events.list[id];
  Event event{.value = gauges.value(source.value, source.happens)};
  if (source.invocation != nobody) event.invocation = source.invocation;
  if (event.invocation && source.order != nobody) event.instruction = source.instruction;
  if (source.site == nobody) return event;
  const symbolic::Site& site = encoding.events.sites[source.site];
  WordProbe word{site.memory, site.group, {}};
  for (std::size_t i = 0; i < word.place.size(); ++i)
    word.place[i] = gauges.value(site.place[i], source.happens).word();
  event.word = word;
  event.is_havoc = site.initial != nobody && id > site.initial;  // See Words::Words.
  if (!event.invocation)
    event.value = encoding.problem.memories[site.memory].initial(word.place[0]);
  return event;
}

Run read_run(const Encoding& encoding, Gauges& gauges) {
  const std::vector<symbolic::Event>& all = encoding.events.list;
  std::vector<EventId> ids;
  for (EventId id = 0; id < all.size(); ++id) {
    if (gauges.holds(all[id].happens)) ids.push_back(id);
  }
  std::stable_sort(ids.begin(), ids.end(), [&](EventId a, EventId b) {
    return std::tie(all[a].invocation, all[a].order) < std::tie(all[b].invocation, all[b].order);
  });
  std::vector<Event> events;
  std::vector<Tags> tags;
  for (const EventId id : ids) {
    events.push_back(read_event(encoding, id, gauges));
    tags.push_back(all[id].tags);
  }
  Run run{std::move(events), cat::Execution(std::move(tags))};
  for (std::size_t i = 0; i < relation_names.size(); ++i) {
    const auto name = static_cast<BaseRelation>(i);
    run.execution[name] = cat::Relation::where(ids.size(), [&](std::size_t a, std::size_t b) {
      const Lit lit = encoding.base[name].at(ids[a], ids[b]);
      return lit.is_constant() ? lit == symbolic::always : gauges.holds(lit);
    });
  }
  for (const symbolic::Flag& flag : encoding.problem.flags) {
    if (flag.name == divergence_flag) run.diverges = gauges.holds(flag.raised);
  }
  return run;
}

Lit literal_of(Goal goal, const Question& question, Problem& problem) {
  const bool wanted = question.quantifier != Quantifier::Forall;
  if (goal == Goal::Any) return symbolic::always;
  return goal == Goal::Perhaps ? may_be(wanted, question.condition, problem)
                               : ~may_be(!wanted, question.condition, problem);
}

}  // namespace

std::optional<EventId> Run::before(BaseRelation relation, EventId event) const {
  for (EventId other = 0; other < size(); ++other) {
    if (execution[relation].has(other, event)) return other;
  }
  return std::nullopt;
}

Sought seek(const System& system, const cat::Model& model, Goal goal, CheckOptions options,
            const Budget& budget) {
  if (has_inputs(system) && options.engine == Engine::Auto) options.engine = Engine::Smt;
  symbolic::Unfolding limits = least_unfolding(options);
  while (true) {
    Encoding encoding = encode_with_events(system, model, limits, budget);
    Problem& problem = encoding.problem;
    problem.meets = literal_of(goal, system.question, problem);
    Gauges gauges(problem);
    read_run(encoding, gauges);
    const std::vector<Name> names(problem.finals.size());
    problem.listed = names;

    const std::unique_ptr<Solver> solver = make_solver(problem, options, budget);
    if (add_missing_effect(problem, *solver, limits)) continue;
    if (std::optional<Witness> witness = solver->example({problem.counts, problem.meets})) {
      gauges.answers = witness->state;
      Run run = read_run(encoding, gauges);
      witness->state.resize(system.question.names.size());
      run.state = std::move(witness->state);
      run.inputs = std::move(witness->inputs);
      return {std::move(run)};
    }
    if (problem.cut == symbolic::never || !solver->exists({problem.cut})) return {};
    if (!add_rounds(limits)) return {std::nullopt, limits.bound};
  }
}

}  // namespace shoal::explaining
