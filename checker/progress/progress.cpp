#include "checker/progress/progress.hpp"

#include <algorithm>
#include <chrono>

#include "checker/explore/engine.hpp"
#include "checker/progress/searches.hpp"
#include "litmus/cat/load.hpp"
#include "model/ir/waves.hpp"

namespace shoal::progress {
namespace {

// In steps, of which there are about a hundred million a second.
constexpr std::uint64_t brief_steps = 4'000'000;
constexpr std::uint64_t full_steps = 100'000'000;
constexpr std::size_t max_invocations = std::size_t{1} << 22;
constexpr std::size_t max_groups_to_truncate = 64;

bool is_same_model(const cat::Model& a, const cat::Model& b) {
  const auto same_node = [](const cat::Node& x, const cat::Node& y) {
    return x.op == y.op && x.a == y.a && x.b == y.b;
  };
  const auto same_axiom = [](const cat::Axiom& x, const cat::Axiom& y) {
    return x.kind == y.kind && x.negated == y.negated && x.is_flag == y.is_flag &&
           x.relation == y.relation;
  };
  return std::equal(a.nodes.begin(), a.nodes.end(), b.nodes.begin(), b.nodes.end(), same_node) &&
         std::equal(a.axioms.begin(), a.axioms.end(), b.axioms.begin(), b.axioms.end(), same_axiom);
}

Assumptions assumptions_of(const System& system, const cat::Model& model) {
  if (system.hierarchy) {
    static const std::array shipped{load_model("vulkan"), load_model("vulkan-nochains")};
    return {std::nullopt, is_same_model(model, shipped[0]) || is_same_model(model, shipped[1])};
  }
  try {
    const exec::ModelProperties properties = exec::properties_of(model);
    return {properties, properties.other_axioms.empty()};
  } catch (const OutOfReach&) {
    return {};
  }
}

bool has(const std::vector<std::string>& names, std::string_view name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// A proof by the `whole` engine has met no deadlock and no endless loop in any order. But of a
/// phase of value sets it has made only one run.
bool shows_end(const Outcome& outcome) {
  return outcome.engine == "whole" && !outcome.undecided && !outcome.is_partial &&
         !has(outcome.reductions, "value-sets");
}

void learn_from(const Outcome& outcome, Answers& answers) {
  if (shows_end(outcome))
    answers.ends_under(has(outcome.reductions, "waits") ? Scheduler::Fair : Scheduler::Unfair);
}

/// Under LOBE, the groups that ever start are the first so many, and are scheduled fairly. Under
/// OBE they may be any, which comes to the same if they cannot tell each other apart.
void prove_by_exploring(const Inquiry& inquiry, const Budget& budget) {
  System system = inquiry.slice.system;
  if (!inquiry.assumed.direct3d || !system.is_dispatch) return;
  system.question = {};
  system.question.quantifier = Quantifier::Forall;
  system.probes.clear();
  CheckOptions options = inquiry.options;
  options.max_states = 0;
  const auto explore = [&] { return explore::check(system, inquiry.model, options, budget); };
  const Outcome whole = explore();
  Answers& answers = inquiry.answers;
  learn_from(whole, answers);
  const bool are_alike = !inquiry.slice.is_live_at_start(group_slot);
  const bool is_wanted =
      answers.is_open(Scheduler::Lobe) ||
      (are_alike && (answers.is_open(Scheduler::HsaObe) || answers.is_open(Scheduler::Obe)));
  const std::size_t groups = inquiry.units.groups().size();
  if (!shows_end(whole) || !is_wanted || groups > max_groups_to_truncate) return;
  for (std::size_t kept = groups - 1; kept != 0; --kept) {
    std::erase_if(system.invocations, [&](const Invocation& each) { return each.group >= kept; });
    if (!shows_end(explore())) return;
  }
  answers.ends_under(are_alike ? Scheduler::Obe : Scheduler::Lobe);
}

void search(const System& system, const cat::Model& model, const CheckOptions& options,
            Effort effort, Answers& answers) {
  if (system.invocations.size() > max_invocations) throw OutOfReach("it has too many invocations");
  const Slice slice(system);
  const Units units(system);
  const Assumptions assumed = assumptions_of(system, model);
  const Inquiry inquiry{slice, units, model, assumed, options, answers};
  const Budget whole(options);
  const bool is_full = effort == Effort::Full;
  const std::uint64_t steps = is_full ? full_steps : brief_steps;
  const std::uint64_t for_each = 1000 * system.invocations.size();
  const bool is_endless = is_full && options.timeout;

  std::string reason = system.invocations.size() > 1
                           ? "no schedule that was tried hangs, and no argument covers the others"
                           : "it did not end in as many steps as were tried";
  const auto attempt = [&](auto method, std::optional<std::uint64_t> limit,
                           bool gives_reason = false) {
    try {
      if (!answers.is_complete()) method(inquiry, Budget(whole, limit));
    } catch (const Undecided& stop) {
      if (const auto left = whole.left(); left && left->count() <= 0)
        throw Undecided("the time limit was reached");
      if (gives_reason) reason = stop.what();
    }
  };
  if (has_wave_steps(system) || has_wide_atomics(system)) {
    // The other methods take an invocation's moves to follow from its registers and one word.
    attempt(try_hostile_schedules, steps + for_each);
    if (is_full) attempt(prove_by_exploring, std::nullopt);
    if (!answers.is_complete()) throw Undecided(reason);
    return;
  }
  attempt(search_fair_cycles, brief_steps / 2);
  attempt(prove_by_locks, steps + for_each);
  attempt(prove_by_chains, 4 * steps + 4 * for_each);
  attempt(try_hostile_schedules, steps / 4 + for_each);
  if (is_full) attempt(search_fair_cycles, steps);
  attempt(search_stuck_states, is_full ? full_effort / 2 : 2 * brief_effort, true);
  if (is_full) attempt(prove_by_exploring, std::nullopt);
  if (is_endless) {
    for (const auto method :
         {prove_by_locks, prove_by_chains, search_fair_cycles, search_stuck_states})
      attempt(method, std::nullopt);
  }
  if (!answers.is_complete()) throw Undecided(reason);
}

}  // namespace

std::vector<Termination> decide(const System& system, const cat::Model& model,
                                std::span<const Scheduler> schedulers, const CheckOptions& options,
                                Effort effort, const Outcome* outcome) {
  if (system.wave_sizes.size() > 1 && may_hang(system)) {
    const Budget budget(options);
    std::vector<Termination> worst;
    for (const Word size : system.wave_sizes) {
      CheckOptions rest = options;
      rest.timeout = budget.left();
      std::vector<Termination> own =
          decide(with_wave_size(system, size), model, schedulers, rest, effort, outcome);
      for (std::size_t i = 0; i < worst.size(); ++i) {
        if (worst[i].answer == Termination::Answer::No || own[i].answer == Termination::Answer::Yes)
          own[i] = std::move(worst[i]);
      }
      worst = std::move(own);
    }
    return worst;
  }
  Answers answers(schedulers);
  if (!may_hang(system)) answers.ends_under(Scheduler::Unfair);
  if (outcome != nullptr) learn_from(*outcome, answers);
  std::string reason;
  try {
    if (!answers.is_complete()) search(system, model, options, effort, answers);
  } catch (const Undecided& stop) {
    reason = stop.what();
  } catch (const std::bad_alloc&) {
    reason = "memory ran out";
  }
  for (Termination& each : answers.all) {
    if (each.answer == Termination::Answer::Undecided) each.reason = reason;
  }
  return std::move(answers.all);
}

Termination find_hang(const System& system, const cat::Model& model, const CheckOptions& options,
                      const Outcome* outcome) {
  return decide(system, model, {{Scheduler::Fair}}, options, Effort::Brief, outcome).front();
}

std::optional<Outcome> check_by_graph(const System& system, const cat::Model& model,
                                      const CheckOptions& options) {
  const Question& question = system.question;
  if (!system.hierarchy || !question.names.empty() || question.filter || !may_hang(system))
    return std::nullopt;
  const Slice slice(system);
  Answers unused({});
  std::optional<bool> ends;
  try {
    ends = can_end({slice, Units(system), model, assumptions_of(system, model), options, unused},
                   Budget(Budget(options), brief_steps));
  } catch (const Undecided&) {
    return std::nullopt;
  }
  if (!ends) return std::nullopt;
  Outcome outcome;
  outcome.engine = "graph";
  States& states = outcome.states.emplace(0);
  if (*ends) {
    states.add({});
    ++(question.met_by({}) ? outcome.meeting : outcome.failing);
  }
  return outcome;
}

ProgressReport add_progress(const System& system, const cat::Model& model,
                            std::span<const Scheduler> schedulers, const CheckOptions& options,
                            Outcome& outcome) {
  std::vector<Scheduler> wanted(schedulers.begin(), schedulers.end());
  wanted.push_back(Scheduler::Fair);
  ProgressReport report{decide(system, model, wanted, options,
                               schedulers.empty() ? Effort::Brief : Effort::Full, &outcome)};
  const Termination& fair = report.asked.back();
  if (fair.answer == Termination::Answer::Undecided) report.cut_short = fair.reason;
  if (fair.answer == Termination::Answer::No && !has(outcome.flags, hang_flag)) {
    outcome.flags.emplace_back(hang_flag);
    std::sort(outcome.flags.begin(), outcome.flags.end());
  }
  report.asked.pop_back();
  for (Termination& each : report.asked) {
    if (each.answer != Termination::Answer::Yes || system.hierarchy ||
        !has(outcome.flags, divergence_flag))
      continue;
    each = {each.scheduler, Termination::Answer::Undecided,
            "only part of a group reaches a barrier, and Direct3D leaves what follows undefined"};
  }
  return report;
}

}  // namespace shoal::progress
