// Three ways, each for the states that those before it leave open: a replay, the list of allowed
// states, and a search for the one state. What they do not allow is tried again with the tolerances
// of floats.
#include "checker/judge/judge.hpp"

#include <fmt/core.h>

#include <set>

#include "checker/check.hpp"
#include "checker/judge/append.hpp"
#include "checker/judge/replay.hpp"
#include "checker/judge/tolerance.hpp"
#include "checker/support/budget.hpp"
#include "litmus/program.hpp"
#include "litmus/sm5/names.hpp"
#include "model/sm5/lower/lower.hpp"
#include "model/support/invariant.hpp"

namespace shoal {
namespace judging {
namespace {

using Kind = Ruling::Kind;

/// With more invocations than this, a replay is tried before the allowed states are listed.
constexpr std::size_t few_invocations = 8;
constexpr const char* out_of_time = "the time to judge ran out; --timeout gives more";
constexpr std::size_t names_worth_a_pointer = 8;

Judgement tally(const Question& question, const Histogram& histogram) {
  Judgement judgement{.seen = {}, .unseen = {}, .abandoned = histogram.abandoned};
  for (const auto& [given, count] : histogram.counts) {
    std::vector<Value> state = given;
    state.resize(question.names.size(), Value::undefined());
    if (question.filter && !evaluate(*question.filter, state).may_hold) {
      judgement.filtered += count;
      continue;
    }
    state.resize(question.listed);
    if (judgement.seen.empty() || judgement.seen.back().state != state)
      judgement.seen.push_back({std::move(state), 0, {Kind::Undecided}});
    judgement.seen.back().count += count;
  }
  return judgement;
}

/// Whether a device's state has what it takes to evaluate a condition. It has only the listed
/// names, and shows an undefined value as some word.
bool can_be_observed(const Formula& formula, std::size_t listed) {
  const auto is_unlisted = [&](const Formula::Side& side) {
    return std::holds_alternative<NameId>(side) && std::get<NameId>(side).index >= listed;
  };
  return formula.kind != Formula::Kind::Defined &&
         std::none_of(formula.sides.begin(), formula.sides.end(), is_unlisted) &&
         std::all_of(formula.parts.begin(), formula.parts.end(),
                     [&](const Formula& part) { return can_be_observed(part, listed); });
}

/// Puts in place of each `defined` the answer that helps the formula to come out as `wanted`.
void waive_definedness(Formula& formula, bool wanted) {
  if (formula.kind == Formula::Kind::Defined)
    formula = {wanted ? Formula::Kind::All : Formula::Kind::Some};
  for (Formula& part : formula.parts)
    waive_definedness(part, wanted != (formula.kind == Formula::Kind::Not));
}

/// The System, asking only what a device can answer. Any other condition gives way to `forall
/// (true)`.
System observable(System system) {
  Question& question = system.question;
  if (!can_be_observed(question.condition, question.listed)) {
    question.quantifier = Quantifier::Forall;
    question.condition = {};
  }
  if (question.filter) waive_definedness(*question.filter, true);
  return system;
}

Formula formula_for(std::span<const Value> state) {
  Formula all;
  for (std::uint32_t i = 0; i < state.size(); ++i) {
    const Formula defined{.kind = Formula::Kind::Defined, .sides = {NameId{i}}};
    all.parts.push_back(
        state[i].defined()
            ? Formula{.kind = Formula::Kind::Compare, .sides = {NameId{i}, state[i].word()}}
            : Formula{.kind = Formula::Kind::Not, .parts = {defined}});
  }
  return all;
}

class Judge {
 public:
  /// `test` is the source of an SM5 System, and otherwise null. Only such a System has replays,
  /// Append UAVs and floats.
  Judge(const Test* test, System system, const cat::Model& model, const CheckOptions& options)
      : test_(test), system_(std::move(system)), model_(model), options_(options) {}

  Judgement rule(const Histogram& histogram) {
    Judgement judgement = rule_exactly(tally(system_.question, histogram));
    if (test_ != nullptr) pardon_tolerated(judgement);
    return judgement;
  }

 private:
  Judgement rule_exactly(Judgement judgement) {
    const auto on_open_states = [&](const auto& way) {
      for (JudgedState& each : judgement.seen) {
        if (each.ruling.kind == Kind::Undecided) each.ruling = way(each.state);
      }
    };
    const auto by_replay = [&](std::span<const Value> state) { return replayed(state); };
    const bool is_large = system_.invocations.size() > few_invocations;
    if (is_large) on_open_states(by_replay);
    const auto is_open = [](const JudgedState& each) {
      return each.ruling.kind == Kind::Undecided;
    };
    if (is_large && std::none_of(judgement.seen.begin(), judgement.seen.end(), is_open))
      return judgement;

    const Outcome outcome = check_in_time(system_, options_.max_states);
    if (outcome.states) compare_with(*outcome.states, is_complete(outcome), judgement);
    on_open_states([&](std::span<const Value> state) {
      Ruling ruling = is_large ? Ruling{Kind::Undecided} : replayed(state);
      if (ruling.kind == Kind::Undecided && is_refuted(outcome, state))
        ruling = {Kind::Forbidden, "no allowed state gives the test's condition this answer"};
      return ruling.kind == Kind::Undecided ? searched(state) : ruling;
    });
    if (test_ != nullptr) pardon_rearranged(judgement);
    return judgement;
  }

  static bool is_complete(const Outcome& outcome) {
    return !outcome.undecided && !outcome.loop_bound && !outcome.is_partial;
  }

  [[nodiscard]] std::chrono::duration<double> time_left() const {
    return time_ - (std::chrono::steady_clock::now() - start_);
  }

  /// It leaves half of the time for those that follow.
  [[nodiscard]] Outcome check_in_time(const System& system, std::size_t max_states) const {
    if (time_left().count() <= 0) {  // Even to set a large dispatch up takes long.
      Outcome none;
      none.undecided = out_of_time;
      return none;
    }
    CheckOptions options = options_;
    options.max_states = max_states;
    options.timeout = time_left() / 2;
    return check(system, model_, options);
  }

  void compare_with(const States& allowed, bool are_all, Judgement& judgement) const {
    std::vector<JudgedState>& seen = judgement.seen;
    judgement.unseen.emplace(allowed.width());
    for (std::size_t row = 0; row < allowed.size(); ++row) {
      const std::span<const Value> state = allowed[row];
      // The states that agree with it as far as its first undefined value stand together.
      const auto fixed = std::find(state.begin(), state.end(), Value::undefined());
      auto each = std::partition_point(seen.begin(), seen.end(), [&](const JudgedState& one) {
        return std::lexicographical_compare(one.state.begin(), one.state.end(), state.begin(),
                                            fixed);
      });
      bool was_seen = false;
      for (; each != seen.end() && std::equal(state.begin(), fixed, each->state.begin()); ++each) {
        if (!std::equal(state.begin(), state.end(), each->state.begin(), permits)) continue;
        each->ruling = {Kind::Allowed};
        was_seen = true;
      }
      if (!was_seen) judgement.unseen->add(state);
    }
    for (JudgedState& each : seen) {
      if (are_all && each.ruling.kind == Kind::Undecided)
        each.ruling = {Kind::Forbidden, difference(allowed, each.state)};
    }
  }

  /// Where a long state parts from the only allowed one.
  [[nodiscard]] std::string difference(const States& allowed, std::span<const Value> seen) const {
    if (allowed.size() != 1 || seen.size() < names_worth_a_pointer) return "";
    const auto [wanted, found] =
        std::mismatch(allowed[0].begin(), allowed[0].end(), seen.begin(), permits);
    SHOAL_ASSERT(wanted != allowed[0].end());  // Or the state would be allowed.
    return fmt::format("{} is {} in every allowed execution",
                       system_.question.names[static_cast<std::size_t>(found - seen.begin())].text,
                       wanted->word());
  }

  [[nodiscard]] bool is_refuted(const Outcome& outcome, std::span<const Value> state) const {
    if (!is_complete(outcome)) return false;
    const Question& question = system_.question;
    const Truth truth = evaluate(question.condition, state);
    return question.quantifier == Quantifier::Forall ? outcome.failing == 0 && truth.may_fail
                                                     : outcome.meeting == 0 && truth.may_hold;
  }

  Ruling replayed(std::span<const Value> state) {
    if (test_ == nullptr || (options_.timeout && time_left().count() <= 0))
      return {Kind::Undecided};
    Evidence evidence(system_);
    if (options_.timeout) evidence.deadline = start_ + time_;
    for (std::size_t i = 0; i < state.size(); ++i) {
      if (!state[i].defined()) return {Kind::Undecided};
      if (const auto* probe = std::get_if<RegisterProbe>(&system_.probes[i])) {
        evidence.registers.insert({probe->invocation, {probe->slot, state[i].word()}});
        continue;
      }
      const auto& word = std::get<WordProbe>(system_.probes[i]);
      if (!system_.memories[word.memory].tags.has(Tag::Uav)) return {Kind::Undecided};
      evidence.see(evidence.word_at(word.memory, word.place), state[i].word());
    }
    try {
      Ruling ruling = replay(*test_, system_, model_, std::move(evidence));
      if (ruling.kind == Kind::Forbidden) replayed_.emplace(state.begin(), state.end());
      return ruling;
    } catch (const OutOfReach&) {
      return {Kind::Undecided};
    }
  }

  Ruling searched(std::span<const Value> state) {
    if (time_left() < time_ / 8) return {Kind::Undecided, out_of_time};
    System system = system_;
    system.question.quantifier = Quantifier::Exists;
    system.question.condition = formula_for(state);
    const Outcome outcome = check_in_time(system, 0);
    if (outcome.meeting != 0) return {Kind::Allowed};
    if (is_complete(outcome)) return {Kind::Forbidden};
    if (outcome.undecided && time_left() < time_ / 2) return {Kind::Undecided, out_of_time};
    return {Kind::Undecided,
            outcome.undecided.value_or(
                "it may need a loop to go round more often; --unroll raises the bound")};
  }

  void pardon_rearranged(Judgement& judgement) const {
    const auto may_pardon = [&](const JudgedState& each) {
      return each.ruling.kind != Kind::Allowed && !replayed_.contains(each.state);
    };
    if (std::none_of(judgement.seen.begin(), judgement.seen.end(), may_pardon)) return;
    const Rearranger rearranger(*test_);
    if (!rearranger.matters()) return;
    const Test listing = listing_only(rearranger.names(), *test_);
    System system = observable(lower(listing));
    if (is_blurred_) system = with_tolerances(listing, system, Leeway::Undefined).value_or(system);
    const Outcome outcome = check_in_time(system, options_.max_states);
    bool are_all_known = outcome.states && is_complete(outcome);
    for (std::size_t row = 0; are_all_known && row < outcome.states->size(); ++row)
      are_all_known = rearranger.covers((*outcome.states)[row]);
    for (JudgedState& each : judgement.seen) {
      if (!may_pardon(each)) continue;
      if (!are_all_known)
        each.ruling = {Kind::Undecided, "an Append UAV may rearrange its records in too many ways"};
      for (std::size_t row = 0; outcome.states && row < outcome.states->size(); ++row) {
        if (rearranger.matches(each.state, (*outcome.states)[row])) each.ruling = {Kind::Allowed};
      }
    }
  }

  /// A state stays forbidden if it is so whatever the inexact floats are, or else if no floats
  /// within their tolerances give it.
  void pardon_tolerated(Judgement& judgement) const {
    Judgement doubted;
    for (const JudgedState& each : judgement.seen) {
      if (each.ruling.kind != Kind::Allowed)
        doubted.seen.push_back({each.state, each.count, {Kind::Undecided}});
    }
    if (doubted.seen.empty()) return;
    std::optional<System> blurred = with_tolerances(*test_, system_, Leeway::Undefined);
    if (!blurred) return;
    CheckOptions options = options_;
    options.timeout = time_left() / 2;
    Judge lenient(test_, std::move(*blurred), model_, options);
    lenient.is_blurred_ = true;
    doubted = lenient.rule_exactly(std::move(doubted));

    options.timeout = time_left();
    Judge bounded(test_, with_tolerances(*test_, system_, Leeway::Bounded).value(), model_,
                  options);
    const bool may_rearrange = Rearranger(*test_).matters();
    auto loose = doubted.seen.begin();
    for (JudgedState& each : judgement.seen) {
      if (each.ruling.kind == Kind::Allowed) continue;
      SHOAL_ASSERT(loose->state == each.state);
      Ruling ruling = (loose++)->ruling;
      if (ruling.kind != Kind::Forbidden) {
        ruling = bounded.searched(each.state);
        if (ruling.kind == Kind::Forbidden && may_rearrange)
          ruling = {Kind::Undecided, "an Append UAV may have rearranged its records"};
      }
      if (ruling.kind == Kind::Undecided && each.ruling.kind == Kind::Forbidden)
        ruling.reason = "its floats may be within their tolerances, and " + ruling.reason;
      if (ruling.kind != each.ruling.kind) each.ruling = std::move(ruling);
    }
  }

  const Test* test_;
  System system_;
  bool is_blurred_ = false;  // Its inexact floats are undefined.
  const cat::Model& model_;
  const CheckOptions& options_;
  std::chrono::duration<double> time_ = options_.timeout.value_or(usual_time_to_judge);
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::set<std::vector<Value>> replayed_;  // Forbidden by a replay, which allows for rearranging.
};

}  // namespace
}  // namespace judging

Judgement judge(const Test& test, const Histogram& histogram, const cat::Model& model,
                const CheckOptions& options) {
  require_sm5_model(model);
  return judging::Judge(&test, judging::observable(lower(test)), model, options).rule(histogram);
}

Judgement judge(const Program& program, const Histogram& histogram, const cat::Model& model,
                const CheckOptions& options) {
  require_fit(program, model);
  const Test* test = program.sm5 ? &*program.sm5 : nullptr;
  return judging::Judge(test, judging::observable(program.system), model, options).rule(histogram);
}

}  // namespace shoal
