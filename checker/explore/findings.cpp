#include "checker/explore/findings.hpp"

#include "checker/axiomatic/encode/condition.hpp"
#include "checker/axiomatic/exhaustive.hpp"
#include "checker/axiomatic/smt/solver.hpp"

namespace shoal::explore {

Findings::Findings(Session& session, const CheckOptions& options)
    : session_(session),
      options_(options),
      question_(session.plan.system.question),
      states_(std::span(question_.names).first(question_.listed)),
      is_listed_(!has_inputs(session.plan.system) && session.plan.model.other_axioms.empty()) {}

void Findings::add(Machine& machine) {
  const std::vector<Cell> finals = machine.finals();
  session_.spend(4 * finals.size());
  std::vector<Value> values;
  for (const Cell cell : finals) {
    if (!cell.is_term()) values.push_back(cell.value());
  }
  if (!(values.size() == finals.size() ? add_values(values, machine) : add_terms(finals))) return;

  const exec::ModelProperties& model = session_.plan.model;
  if (machine.memory.saw_incoherent)
    flags_.insert(model.incoherent.flags.begin(), model.incoherent.flags.end());
  if (machine.memory.saw_race) flags_.insert(model.race.flags.begin(), model.race.flags.end());
  if (machine.diverged()) flags_.insert(divergence_flag);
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
