// The second part of the search: Z3 rules out each fault that no guess showed, or finds an input.
#include <fmt/core.h>

#include "checker/lint/candidates.hpp"
#include "checker/lint/query.hpp"
#include "checker/lint/search.hpp"
#include "checker/lint/uses.hpp"

namespace shoal::lint {
namespace {

constexpr unsigned max_hard_queries = 4;
constexpr unsigned max_failed_replays = 12;
constexpr std::size_t max_named_candidates = 6;
constexpr std::size_t max_followed_loads = 16;
// In deductions.
constexpr std::uint64_t default_patience = 60'000'000;
constexpr std::uint64_t work_for_a_candidate = 100;
constexpr std::size_t work_for_a_term = 2;

/// With a time limit, it leaves time to report what was found. Without one it counts only work, so
/// that the findings are the same on every machine.
Budget patience_within(const Budget& budget, std::size_t searches) {
  if (const auto left = budget.left())
    return Budget({.timeout = *left / (2.0 * static_cast<double>(searches))});
  return {budget, default_patience / searches};
}

/// The worst that a run has shown of a candidate.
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
    by |= subject.steering_of_fills(subject.memory_at(key.first));
  if (is_race(key.rule)) by |= subject.steering_of_syncs;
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

class CandidateSearch {
 public:
  explicit CandidateSearch(Search& search)
      : search_(search),
        subject_(search.subject),
        patience_(patience_within(search.budget, search.carried.share())) {}

  void run() {
    Trace& trace = search_.trace.emplace(trace_of(subject_, search_.budget));
    trace.terms.keep_to(patience_, work_for_a_term);
    bool covered = false;
    patiently([&] {
      decide_all(trace);
      covered = true;
    });
    state_limits(trace);
    if (!covered)
      search_.limits.emplace_back(
          fmt::format("The search with every input ran out of {}, so faults that no guess showed "
                      "may be missed.",
                      patience_.effort() ? "work" : "time"));
  }

  CandidateSearch(const CandidateSearch&) = delete;
  CandidateSearch& operator=(const CandidateSearch&) = delete;
  ~CandidateSearch() {
    if (search_.trace) search_.trace->terms.keep_to(search_.budget);
  }

 private:
  void decide_all(Trace& trace) {
    const auto wanted = [&](const FaultKey& key) { return is_wanted(key); };
    for (CandidateSet& set : rough_races(subject_, trace, wanted)) sift(set);
    sets_ = candidates_of(subject_, trace, wanted);
    // Most candidates fall to a query that leaves out the arithmetic on data.
    for (CandidateSet& set : sets_.list) decide(set, light_weight);
    for (CandidateSet& set : sets_.list) decide(set, all_ones);
    decide_uses(trace);
  }
  [[nodiscard]] bool is_shown(const FaultKey& key) const {
    const Sighting* seen = sighting_of(search_, key);
    return seen != nullptr &&
           (!seen->fault.harmless || (!is_race(key.rule) && !unused_.contains(key)));
  }

  void decide_uses(Trace& trace) {
    for (const auto& [key, sighting] : search_.sightings) {
      if (may_yet_be_used(search_, sighting.fault)) unused_.insert(key);
    }
    Terms& terms = trace.terms;
    const Who user = sets_.pair[0];
    const Who other = sets_.pair[1];
    std::size_t followed = 0;
    for (const FaultKey& key : unused_) {
      CandidateSet& set = sets_.list.emplace_back(
          CandidateSet{terms.equal(user.group, other.group), {{key, Terms::yes}}});
      if (is_shown(key) || !has_patience() || ++followed > max_followed_loads) continue;
      const Uses uses(subject_, trace, key, search_.budget);
      const TermId relay =
          terms.either(terms.negate(uses.relayed), done_by(trace, uses.handed_on, other));
      set.candidates[0].holds = terms.both(done_by(trace, uses.used, user), relay);
      if (set.candidates[0].holds == Terms::no) set.candidates.clear();
      decide(set, light_weight);
      decide(set, all_ones);
    }
  }

  bool is_wanted(const FaultKey& key) {
    const auto [entry, is_new] = wanted_.try_emplace(key);
    if (is_new) {
      if (wanted_.size() % 64 == 0) patience_.check();
      patience_.spend(work_for_a_candidate);
      entry->second =
          !is_shown(key) && (!search_.runs_every_group() || sighting_of(search_, key) != nullptr ||
                             (steering_of(subject_, key) & by_input) != 0);
    }
    return entry->second;
  }

  [[nodiscard]] bool has_patience() const { return !patience_.is_spent(); }

  template <class Work>
  void patiently(Work work) {
    try {
      work();
    } catch (const Undecided&) {
      if (has_patience()) throw;
      search_.budget.check();
    }
  }

  TermId any_of(const std::vector<Candidate>& candidates) {
    TermId any = Terms::no;
    for (const Candidate& candidate : candidates)
      any = search_.trace->terms.either(any, candidate.holds);
    return any;
  }

  /// Gives up those faults of a rough set that cannot be.
  void sift(CandidateSet& set) {
    if (set.candidates.empty() || !has_patience()) return;
    patiently([&] {
      Query query(subject_, search_.trace->terms, light_weight, patience_);
      Answer answer = Answer::Yes;
      while (answer == Answer::Yes && !set.candidates.empty()) {
        const TermId any = any_of(set.candidates);
        answer = query.ask(std::array{set.premise, any});
        if (answer != Answer::Yes) break;
        const auto may_be = [&](const Candidate& candidate) {
          return candidate.holds == any || query.value(candidate.holds) != 0;
        };
        if (std::erase_if(set.candidates, may_be) == 0) return;
      }
      if (answer != Answer::No) return;
      for (const Candidate& candidate : set.candidates) wanted_[candidate.key] = false;
    });
  }

  /// Leaves in the set those candidates that are neither ruled out nor tried.
  void decide(CandidateSet& set, std::uint32_t max_weight) {
    std::vector<Candidate> postponed;
    patiently([&] { ask_about(set, max_weight, postponed); });
    set.candidates.insert(set.candidates.end(), postponed.begin(), postponed.end());
  }

  void ask_about(CandidateSet& set, std::uint32_t max_weight, std::vector<Candidate>& postponed) {
    std::optional<Query> query;
    while (has_patience() && hard_queries_ < max_hard_queries &&
           failed_replays_ < max_failed_replays) {
      std::erase_if(set.candidates,
                    [&](const Candidate& candidate) { return is_shown(candidate.key); });
      if (set.candidates.empty()) break;
      if (!query) query.emplace(subject_, search_.trace->terms, max_weight, patience_);
      const TermId any = any_of(set.candidates);
      const Answer answer = query->ask(std::array{set.premise, any});
      if (answer == Answer::Unknown && !query->is_too_large()) ++hard_queries_;
      if (answer == Answer::No) set.candidates.clear();
      if (answer != Answer::Yes) break;
      Solution solution = solution_of(*query, set, any);
      if (!query->left_out_terms()) replay(*query, set, any, solution);
      std::erase_if(set.candidates, [&](const Candidate& candidate) {
        if (!solution.keys.contains(candidate.key)) return false;
        (query->left_out_terms() ? postponed : unconfirmed_).push_back(candidate);
        return true;
      });
    }
  }

  struct Solution {
    Trial trial;
    std::set<FaultKey> keys;
  };

  Solution solution_of(Query& query, const CandidateSet& set, TermId any) const {
    Solution solution{{.input = {.words = query.inputs()}, .max_steps = replay_steps}, {}};
    std::set<Word> groups = {query.value(sets_.pair[0].group), query.value(sets_.pair[1].group)};
    if (subject_.is_steered(by_atomic)) groups.insert(search_.groups.begin(), search_.groups.end());
    solution.trial.groups.assign(groups.begin(), groups.end());
    for (const Candidate& candidate : set.candidates) {
      if (candidate.holds == any || query.value(candidate.holds) != 0)
        solution.keys.insert(candidate.key);
    }
    return solution;
  }

  /// Runs the solution, or a better one if there is one.
  void replay(Query& query, const CandidateSet& set, TermId any, Solution& solution) {
    const TermId small = query.small_inputs(search_.trace->terms);
    for (const TermId wish : {small, Terms::yes}) {
      const Answer answer = query.ask(std::array{set.premise, any, sets_.faithful, wish});
      if (answer == Answer::Yes) solution = solution_of(query, set, any);
      if (answer != Answer::No) break;
    }
    const auto all_shown = [&] {
      return std::all_of(solution.keys.begin(), solution.keys.end(),
                         [&](const FaultKey& key) { return is_shown(key); });
    };
    // Z3 sets only the words that matter to it. The others may have to differ, or to be 0.
    for (const Fill& rest : {Fill{}, Fill{Fill::Kind::RandomFloats}}) {
      solution.trial.input.buffers = rest;
      for (const Schedule schedule : search_.schedules()) {
        solution.trial.schedule = schedule;
        const Run made = search_.attempt(solution.trial, patience_);
        if (made.end == Run::End::OutOfSteps) ++failed_replays_;
        patience_.spend(made.steps / 2);
        if (all_shown()) return;
      }
    }
    ++failed_replays_;
  }

  void state_candidates(const std::vector<Candidate>& candidates, std::string_view why) {
    std::string list;
    std::size_t count = 0;
    for (const auto& [key, holds] : candidates) {
      if (is_shown(key) || ++count > max_named_candidates) continue;
      list += fmt::format("{}{} at line {}", count == 1 ? "" : ", ", text_of(key.rule).id,
                          subject_.line_of(key.first));
      if (key.second != key.first) list += fmt::format(" and {}", subject_.line_of(key.second));
    }
    if (count > max_named_candidates)
      list += fmt::format(", and {} more", count - max_named_candidates);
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
    state_candidates(unconfirmed_, "the input that Z3 found did not show it in a run");
    std::vector<Candidate> left;
    for (const CandidateSet& set : sets_.list)
      left.insert(left.end(), set.candidates.begin(), set.candidates.end());
    state_candidates(left, "the search reached its limit of work");
  }

  Search& search_;
  const Subject& subject_;
  Budget patience_;
  CandidateSets sets_{};
  std::map<FaultKey, bool> wanted_;
  std::set<FaultKey> unused_;  // Undefined loads that were seen, for which a use is looked for.
  std::vector<Candidate> unconfirmed_;
  unsigned hard_queries_ = 0;
  unsigned failed_replays_ = 0;
};

}  // namespace

void query_candidates(Search& search) {
  const auto may_do_harm = [&](const auto& entry) {
    const Fault& fault = entry.second.fault;
    return is_race(fault.rule) ? fault.harmless : may_yet_be_used(search, fault);
  };
  if (search.subject.is_steered(by_input) || !search.runs_every_group() ||
      std::any_of(search.sightings.begin(), search.sightings.end(), may_do_harm))
    CandidateSearch(search).run();
}

}  // namespace shoal::lint
