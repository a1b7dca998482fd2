#include "checker/explore/findings.hpp"

#include "checker/axiomatic/encode/condition.hpp"
#include "checker/axiomatic/exhaustive.hpp"
#include "checker/axiomatic/smt/solver.hpp"
#include "checker/explore/reduce/folds.hpp"
#include "checker/explore/reduce/invariance.hpp"

namespace shoal::explore {

Findings::Findings(Session& session, const CheckOptions& options)
    : session_(session),
      options_(options),
      question_(session.plan.system.question),
      states_(std::span(question_.names).first(question_.listed)) {
  begin_proof();
}

void Findings::begin_proof() {
  is_listed_ = !has_inputs(session_.plan.system) && session_.plan.model.other_axioms.empty();
}

bool Findings::add(Machine& machine) {
  Names& names = session_.names;
  std::vector<Cell> finals = machine.finals();
  bool has_names = false;
  for (Cell& cell : finals) has_names |= names.has_names(cell = resolve(names, cell));
  const bool is_invariant =
      !has_names || ((!question_.filter || is_always(true, *question_.filter, finals, names)) &&
                     (is_always(true, question_.condition, finals, names) ||
                      is_always(false, question_.condition, finals, names)));
  if (has_names) {
    leave_unlisted();
    for (Cell& cell : finals) cell = names.representative(cell);
  }
  ++session_.schedules;
  session_.spend(4 * finals.size());
  std::vector<Value> values;
  for (const Cell cell : finals) {
    if (!cell.is_term()) values.push_back(cell.value());
  }
  if (!(values.size() == finals.size() ? add_values(values, machine) : add_terms(finals)))
    return is_invariant;

  const exec::ModelProperties& model = session_.plan.model;
  if (machine.memory.saw_incoherent)
    flags_.insert(model.incoherent.flags.begin(), model.incoherent.flags.end());
  if (machine.memory.saw_race) flags_.insert(model.race.flags.begin(), model.race.flags.end());
  if (machine.diverged()) flags_.insert(divergence_flag);
  return is_invariant;
}

/// Gives whether the filter passes.
bool Findings::add_values(const std::vector<Value>& finals, const Machine& machine) {
  if (question_.filter && !evaluate(*question_.filter, finals).may_hold) return false;
  const std::span state = std::span(finals).first(question_.listed);
  if (is_listed_) states_.add(state);
  is_listed_ = is_listed_ && states_.size() <= options_.max_states;
  if (question_.met_by(finals) == (question_.quantifier == Quantifier::Forall)) {
    has_other_ = true;
  } else if (!witness_) {
    witness_ = {machine.memory.inputs.guessed(), {state.begin(), state.end()}};
  }
  return true;
}

bool Findings::add_terms(const std::vector<Cell>& finals) {
  is_listed_ = false;
  symbolic::Problem problem{.memories = session_.plan.system.memories, .values_may_cycle = false};
  for (const Cell cell : finals) problem.finals.push_back(cell.term(session_.terms));
  problem.terms = session_.terms;
  problem.listed = std::span(question_.names).first(question_.listed);
  if (question_.filter) problem.counts = may_be(true, *question_.filter, problem);
  add_condition(question_, problem);

  session_.spend(1'000'000);  // Starting Z3 takes about as long as this many steps.
  const Budget budget(session_.budget, witness_           ? brief_effort
                                       : options_.timeout ? std::nullopt
                                                          : std::optional(full_effort));
  try {
    return ask(problem, *smt::make_solver(problem, options_, budget));
  } catch (const Undecided& reason) {
    throw OutOfReach(reason.what());
  }
}

bool Findings::ask(const symbolic::Problem& problem, Solver& z3) {
  if (problem.counts != symbolic::always && !z3.exists({problem.counts})) return false;
  const symbolic::Lit witnessed =
      question_.quantifier == Quantifier::Forall ? problem.fails : problem.meets;
  if (!witness_) witness_ = z3.example({problem.counts, witnessed});
  has_other_ = has_other_ || !witness_ || z3.exists({problem.counts, ~witnessed});
  return true;
}

Outcome Findings::outcome(bool is_complete) const {
  Outcome outcome;
  outcome.engine = "whole";
  outcome.flags.assign(flags_.begin(), flags_.end());
  outcome.is_partial = !is_complete;
  const exec::ModelProperties& model = session_.plan.model;
  if (is_complete) {
    std::set<std::string_view> used = session_.reductions;
    if (session_.conflicts.has_commuted) used.insert("commuting");
    outcome.reductions.assign(used.begin(), used.end());
  }
  outcome.unsearched_flags = model.other_flags;
  outcome.unused_axioms = model.other_axioms;
  if (!model.other_axioms.empty() && (witness_ || !flags_.empty())) {
    throw OutOfReach(
        "the model's axiom `" + model.other_axioms.front() +
        "` is new, and may forbid the run that would settle the verdict or raise a flag");
  }
  if (is_complete && is_listed_) {
    list_states(states_.sorted(), question_, outcome);
    return outcome;
  }
  const bool is_forall = question_.quantifier == Quantifier::Forall;
  (is_forall ? outcome.failing : outcome.meeting) = witness_ ? 1 : 0;
  (is_forall ? outcome.meeting : outcome.failing) = has_other_ ? 1 : 0;
  outcome.witness = witness_;
  return outcome;
}

}  // namespace shoal::explore
