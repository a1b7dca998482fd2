#include "checker/axiomatic/exhaustive.hpp"

#include <algorithm>
#include <set>

#include "checker/axiomatic/encode/condition.hpp"
#include "checker/axiomatic/encode/encode.hpp"
#include "checker/axiomatic/growth.hpp"
#include "checker/support/state_set.hpp"

namespace shoal {
namespace {

using symbolic::never;
using symbolic::Problem;

bool has_arbitrary_state(const Problem& problem) {
  const auto listed = std::span(problem.finals).first(problem.listed.size());
  const std::vector<bool> used = terms_behind({listed.begin(), listed.end()}, problem);
  for (symbolic::TermId id = 0; id < used.size(); ++id) {
    if (used[id] && problem.terms[id].kind == symbolic::Term::Kind::Arbitrary) return true;
  }
  return false;
}

std::vector<std::string> raised_flags(const Problem& problem, Solver& solver) {
  std::set<std::string> names;
  for (const auto& [name, raised, pairs] : problem.flags) {
    if (raised != never && solver.exists({problem.counts, raised})) names.insert(name);
  }
  if (problem.hangs != never && solver.exists({problem.hangs})) names.insert(divergence_flag);
  return {names.begin(), names.end()};
}

void decide_unlisted(const Question& question, const Problem& problem, Solver& solver,
                     Outcome& outcome) {
  const bool is_forall = question.quantifier == Quantifier::Forall;
  outcome.witness = solver.example({problem.counts, is_forall ? problem.fails : problem.meets});
  (is_forall ? outcome.failing : outcome.meeting) = outcome.witness ? 1 : 0;
  (is_forall ? outcome.meeting : outcome.failing) =
      solver.exists({problem.counts, is_forall ? problem.meets : problem.fails}) ? 1 : 0;
  outcome.engine = solver.name();
}

}  // namespace

void list_states(States states, const Question& question, Outcome& outcome) {
  for (std::size_t row = 0; row < states.size(); ++row)
    ++(question.met_by(states[row]) ? outcome.meeting : outcome.failing);
  outcome.states = std::move(states);
}

bool has_inputs(const System& system) {
  return std::any_of(system.memories.begin(), system.memories.end(),
                     [](const Memory& memory) { return !memory.contents.any.empty(); });
}

Outcome check_exhaustively(const System& system, const cat::Model& model, CheckOptions options,
                           const Budget& budget) {
  const bool is_listed = !has_inputs(system);
  if (!is_listed && options.engine == Engine::Auto) options.engine = Engine::Smt;

  symbolic::Unfolding limits = least_unfolding(options);
  while (true) {
    Problem problem = symbolic::encode(system, model, limits, budget);
    std::unique_ptr<Solver> solver = make_solver(problem, options, budget);
    if (add_missing_effect(problem, *solver, limits)) continue;
    const bool is_cut = problem.cut != never && solver->exists({problem.cut});
    if (is_cut && add_rounds(limits)) continue;

    Outcome outcome;
    if (is_cut) outcome.loop_bound = limits.bound;
    outcome.flags = raised_flags(problem, *solver);
    if (const auto states = is_listed && !has_arbitrary_state(problem)
                                ? solver->list({problem.counts}, options.max_states)
                                : std::nullopt) {
      list_states(states->sorted(), system.question, outcome);
      outcome.engine = solver->name();
    } else {
      solver.reset();
      symbolic::add_condition(system.question, problem);
      decide_unlisted(system.question, problem, *make_solver(problem, options, budget), outcome);
    }
    return outcome;
  }
}

}  // namespace shoal
