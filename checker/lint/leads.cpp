// The second part of the search: Z3 rules out each fault that no guess showed, or finds an input.
#include <fmt/core.h>

#include "checker/lint/goals.hpp"
#include "checker/lint/query.hpp"
#include "checker/lint/search.hpp"
#include "checker/lint/uses.hpp"

namespace shoal::lint {
namespace {

constexpr unsigned max_hard_queries = 4;
constexpr unsigned max_failed_replays = 12;
constexpr std::size_t max_named_leads = 6;
constexpr std::size_t max_followed_loads = 16;
// The allowances above end most searches sooner, but Z3 does not count all of its work.
constexpr std::chrono::duration<double> default_patience{3};

/// Leaves time to report what was found.
CheckOptions patience_within(const Budget& budget) {
  const auto left = budget.left();
  return {.timeout = left ? *left / 2 : default_patience};
}

/// The worst that a run has shown of a lead.
const Sighting* sighting_of(const Search& search, FaultKey key) {
  const Subject& subject = search.subject;
  const auto fits = [&](const Fault& fault) {
    if (!is_race(key.rule) || !can_be_incoherent(subject, key)) return true;
    const bool apart = fault.first.invocation / subject.group_size !=
                       fault.second->invocation / subject.group_size;
    return key.rule == Rule::DataRace || apart;
  };
  const Sighting* found = nullptr;
  for (const Rule rule : {key.rule, Rule::DataRace, Rule::StoreAtomicRace}) {
    const auto seen = search.sightings.find({key.first, key.second, rule});
    if (seen != search.sightings.end() && fits(seen->second.fault) &&
        (found == nullptr || found->fault.harmless))
      found = &seen->second;
    if (!is_race(key.rule)) break;
  }
  return found;
}

/// What may make a fault come in one run and not in another.
Influence steering_of(const Subject& subject, const FaultKey& key) {
  Influence by = subject.steering[key.first] | subject.steering[key.second];
  if (key.rule == Rule::UninitializedShared)
    by |= subject.steering_of_fills(subject.view_of(key.first));
  for (std::uint32_t i = 0; i < subject.code().size() && is_race(key.rule); ++i) {
    if (subject.code()[i].row->form == spec::Form::Sync) by |= subject.steering[i];
  }
  return by;
}

/// Whether an undefined value of which no run saw a use may have one in another.
bool may_yet_be_used(const Search& search, const Fault& fault) {
  if (!is_undefined_load(fault.rule) || !fault.harmless) return false;
  const Subject& subject = search.subject;
  Influence reach = 0;
  for (const Influence use : find_influences(subject.system, subject.code().size(), search.budget,
                                             fault.first.instruction)
                                 .values)
    reach |= use;
  return (reach & carried) != 0 && ((reach & gated) != 0 || !search.runs_every_group() ||
                                    (steering_of(subject, fault.key()) & by_input) != 0);
}

class Pursuit {
 public:
  explicit Pursuit(Search& search)
      : search_(search), subject_(search.subject), patience_(patience_within(search.budget)) {}

  void run() {
    Trace& trace = search_.trace.emplace(trace_of(subject_, search_.budget));
    trace.terms.keep_to(patience_);
    bool covered = false;
    patiently([&] {
      pursue_all(trace);
      covered = true;
    });
    state_limits(trace);
    if (!covered)
      search_.limits.emplace_back(
          "The search with every input ran out of time, so faults that no guess showed may be "
          "missed.");
  }

  Pursuit(const Pursuit&) = delete;
  Pursuit& operator=(const Pursuit&) = delete;
  ~Pursuit() {
    if (search_.trace) search_.trace->terms.keep_to(search_.budget);
  }

 private:
  void pursue_all(Trace& trace) {
    const auto wanted = [&](const FaultKey& key) { return is_wanted(key); };
    for (Goal& goal : rough_races(subject_, trace, wanted)) sift(goal);
    goals_ = goals_of(subject_, trace, wanted);
    // Most leads fall to a query that leaves out the arithmetic on data.
    for (Goal& goal : goals_.list) pursue(goal, light_weight);
    for (Goal& goal : goals_.list) pursue(goal, all_ones);
    pursue_uses(trace);
  }
  [[nodiscard]] bool is_settled(const FaultKey& key) const {
    const Sighting* seen = sighting_of(search_, key);
    return seen != nullptr &&
           (!seen->fault.harmless || (!is_race(key.rule) && !unused_.contains(key)));
  }

  void pursue_uses(Trace& trace) {
    for (const auto& [key, sighting] : search_.sightings) {
      if (may_yet_be_used(search_, sighting.fault)) unused_.insert(key);
    }
    Terms& terms = trace.terms;
    const Who user = goals_.pair[0];
    const Who other = goals_.pair[1];
    std::size_t followed = 0;
    for (const FaultKey& key : unused_) {
      Goal& goal =
          goals_.list.emplace_back(Goal{terms.equal(user.group, other.group), {{key, Terms::yes}}});
      if (is_settled(key) || !has_patience() || ++followed > max_followed_loads) continue;
      const Uses uses = find_uses(subject_, trace, key, search_.budget);
      const TermId relay =
          terms.either(terms.negate(uses.relayed), done_by(trace, uses.handed_on, other));
      goal.leads[0].holds = terms.both(done_by(trace, uses.used, user), relay);
      if (goal.leads[0].holds == Terms::no) goal.leads.clear();
      pursue(goal, light_weight);
      pursue(goal, all_ones);
    }
  }

  bool is_wanted(const FaultKey& key) {
    const auto [entry, is_new] = wanted_.try_emplace(key);
    if (is_new) {
      if (wanted_.size() % 64 == 0) patience_.check();
      entry->second = !is_settled(key) &&
                      (!search_.runs_every_group() || sighting_of(search_, key) != nullptr ||
                       (steering_of(subject_, key) & by_input) != 0);
    }
    return entry->second;
  }

  [[nodiscard]] bool has_patience() const { return patience_.left()->count() > 0; }

  template <class Work>
  void patiently(Work work) {
    try {
      work();
    } catch (const Undecided&) {
      if (has_patience()) throw;
    }
  }

  TermId any_of(const std::vector<Lead>& leads) {
    TermId any = Terms::no;
    for (const Lead& lead : leads) any = search_.trace->terms.either(any, lead.holds);
    return any;
  }

  /// Gives up those faults of a rough goal that cannot be.
  void sift(Goal& goal) {
    if (goal.leads.empty() || !has_patience()) return;
    patiently([&] {
      Query query(subject_, search_.trace->terms, light_weight, patience_);
      Answer answer = Answer::Yes;
      while (answer == Answer::Yes && !goal.leads.empty()) {
        const TermId any = any_of(goal.leads);
        answer = query.ask(std::array{goal.premise, any});
        if (answer != Answer::Yes) break;
        const auto may_be = [&](const Lead& lead) {
          return lead.holds == any || query.value(lead.holds) != 0;
        };
        if (std::erase_if(goal.leads, may_be) == 0) return;
      }
      if (answer != Answer::No) return;
      for (const Lead& lead : goal.leads) wanted_[lead.key] = false;
    });
  }

  /// Leaves in the goal those leads that are neither ruled out nor tried.
  void pursue(Goal& goal, std::uint32_t max_weight) {
    std::vector<Lead> postponed;
    patiently([&] { question(goal, max_weight, postponed); });
    goal.leads.insert(goal.leads.end(), postponed.begin(), postponed.end());
  }

  void question(Goal& goal, std::uint32_t max_weight, std::vector<Lead>& postponed) {
    std::optional<Query> query;
    while (has_patience() && hard_queries_ < max_hard_queries &&
           failed_replays_ < max_failed_replays) {
      std::erase_if(goal.leads, [&](const Lead& lead) { return is_settled(lead.key); });
      if (goal.leads.empty()) break;
      if (!query) query.emplace(subject_, search_.trace->terms, max_weight, patience_);
      const TermId any = any_of(goal.leads);
      const Answer answer = query->ask(std::array{goal.premise, any});
      if (answer == Answer::Unknown && !query->is_too_large()) ++hard_queries_;
      if (answer == Answer::No) goal.leads.clear();
      if (answer != Answer::Yes) break;
      Solution solution = solution_of(*query, goal, any);
      if (!query->left_out_terms()) replay(*query, goal, any, solution);
      std::erase_if(goal.leads, [&](const Lead& lead) {
        if (!solution.keys.contains(lead.key)) return false;
        (query->left_out_terms() ? postponed : unconfirmed_).push_back(lead);
        return true;
      });
    }
  }

  struct Solution {
    Trial trial;
    std::set<FaultKey> keys;
  };

  Solution solution_of(Query& query, const Goal& goal, TermId any) const {
    Solution solution{{.input = {.words = query.inputs()}, .max_steps = replay_steps}, {}};
    std::set<Word> groups = {query.value(goals_.pair[0].group), query.value(goals_.pair[1].group)};
    if (subject_.is_steered(by_atomic)) groups.insert(search_.groups.begin(), search_.groups.end());
    solution.trial.groups.assign(groups.begin(), groups.end());
    for (const Lead& lead : goal.leads) {
      if (lead.holds == any || query.value(lead.holds) != 0) solution.keys.insert(lead.key);
    }
    return solution;
  }

  /// Runs the solution, or a better one if there is one.
  void replay(Query& query, const Goal& goal, TermId any, Solution& solution) {
    const TermId small = query.small_inputs(search_.trace->terms);
    for (const TermId wish : {small, Terms::yes}) {
      const Answer answer = query.ask(std::array{goal.premise, any, goals_.faithful, wish});
      if (answer == Answer::Yes) solution = solution_of(query, goal, any);
      if (answer != Answer::No) break;
    }
    const auto all_shown = [&] {
      return std::all_of(solution.keys.begin(), solution.keys.end(),
                         [&](const FaultKey& key) { return is_settled(key); });
    };
    // Z3 sets only the words that matter to it. The others may have to differ, or to be 0.
    for (const Fill& rest : {Fill{}, Fill{Fill::Kind::RandomFloats}}) {
      solution.trial.input.buffers = rest;
      for (const Schedule schedule : search_.schedules()) {
        solution.trial.schedule = schedule;
        if (search_.attempt(solution.trial, patience_).end == Run::End::OutOfSteps)
          ++failed_replays_;
        if (all_shown()) return;
      }
    }
    ++failed_replays_;
  }

  void state_leads(const std::vector<Lead>& leads, std::string_view why) {
    std::string list;
    std::size_t count = 0;
    for (const auto& [key, holds] : leads) {
      if (is_settled(key) || ++count > max_named_leads) continue;
      list += fmt::format("{}{} at line {}", count == 1 ? "" : ", ", text_of(key.rule).id,
                          subject_.line_of(key.first));
      if (key.second != key.first) list += fmt::format(" and {}", subject_.line_of(key.second));
    }
    if (count > max_named_leads) list += fmt::format(", and {} more", count - max_named_leads);
    if (count != 0)
      search_.limits.push_back(fmt::format("Neither shown nor ruled out, as {}: {}.", why, list));
  }

  void state_limits(const Trace& trace) {
    for (const std::uint32_t loop : trace.cut_loops) {
      search_.limits.push_back(
          fmt::format("The loop at line {} was followed for {} rounds with every input, and "
                      "further only with guesses.",
                      subject_.line_of(loop), open_rounds));
    }
    if (!trace.complete)
      search_.limits.emplace_back("The shader is too long to follow to its end with every input.");
    state_leads(unconfirmed_, "the input that Z3 found did not show it in a run");
    std::vector<Lead> left;
    for (const Goal& goal : goals_.list)
      left.insert(left.end(), goal.leads.begin(), goal.leads.end());
    state_leads(left, "the search reached its limit of work");
  }

  Search& search_;
  const Subject& subject_;
  Budget patience_;
  Goals goals_{};
  std::map<FaultKey, bool> wanted_;
  std::set<FaultKey> unused_;  // Undefined loads that were seen, for which a use is looked for.
  std::vector<Lead> unconfirmed_;
  unsigned hard_queries_ = 0;
  unsigned failed_replays_ = 0;
};

}  // namespace

void follow_leads(Search& search) {
  const auto may_do_harm = [&](const auto& entry) {
    const Fault& fault = entry.second.fault;
    return is_race(fault.rule) ? fault.harmless : may_yet_be_used(search, fault);
  };
  if (search.subject.is_steered(by_input) || !search.runs_every_group() ||
      std::any_of(search.sightings.begin(), search.sightings.end(), may_do_harm))
    Pursuit(search).run();
}

}  // namespace shoal::lint
