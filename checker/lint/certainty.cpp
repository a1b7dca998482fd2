#include "checker/lint/certainty.hpp"

#include <numeric>
#include <utility>

#include "checker/lint/candidates.hpp"
#include "checker/lint/query.hpp"
#include "model/ir/vulkan.hpp"

namespace shoal::lint {
namespace {

constexpr unsigned max_witnesses = 8;  // For one fault.
constexpr std::size_t max_proved_loads = 32;
constexpr std::uint64_t rerun_steps = 8'000'000;
constexpr std::uint64_t all_rerun_steps = 30'000'000;
constexpr std::uint64_t steps_for_a_question = 500'000;

/// The steps that may come between those of two instructions.
std::span<const Step> steps_between(const Subject& subject, const FaultKey& key) {
  const std::vector<Step>& steps = subject.routine().steps;
  std::size_t first = steps.size();
  std::size_t last = 0;
  for (std::size_t at = 0; at < steps.size(); ++at) {
    if (steps[at].instruction != key.first && steps[at].instruction != key.second) continue;
    first = std::min(first, at);
    last = at;
  }
  for (std::size_t at = first; at < steps.size(); ++at) {
    const auto* jump = std::get_if<step::Jump>(&steps[at].action);
    if (jump == nullptr || jump->target > std::min(at, last)) continue;
    first = std::min<std::size_t>(first, jump->target);
    last = std::max(last, at);
  }
  return std::span(steps).subspan(first, last + 1 - first);
}

/// What steers the things that might order the two accesses of a race.
struct Ordering {
  Influence barriers = 0;  // Those that fence their memory, which a trace counts.
  Influence chains = 0;    // Of fences that an atomic or another barrier links.
};

Ordering ordering_of(const Subject& subject, const Fault& race) {
  const Memory& memory = subject.memory(race.word.memory);
  const bool same_group =
      race.first.invocation / subject.group_size == race.second->invocation / subject.group_size;
  const auto orders = [&](const step::Fence& fence) {
    if (is_unordered(memory)) return false;
    if (memory.per_group) return fence.tags.has(Tag::SyncG);
    if (!same_group) return fence.tags.has(Tag::UGlobal) && memory.tags.has(Tag::Glc);
    return fence.tags.has(Tag::UGlobal) || fence.tags.has(Tag::UGroup);
  };
  const bool by_flags = subject.is_steered(by_atomic);
  Ordering ordering;
  const std::span<const Step> between = steps_between(subject, race.key());
  bool meets_between = false;
  for (const Step& step : between) {
    const auto* fence = std::get_if<step::Fence>(&step.action);
    if (fence == nullptr || !fence->barrier || !same_group) continue;
    meets_between = true;
    if (orders(*fence)) ordering.barriers |= subject.steering[step.instruction];
  }
  if (!by_flags && !meets_between) return ordering;
  bool has_fence = false;
  Influence links = 0;
  for (const Step& step : by_flags ? subject.routine().steps : between) {
    const auto* fence = std::get_if<step::Fence>(&step.action);
    has_fence =
        has_fence || (fence != nullptr && orders(*fence) && !(fence->barrier && same_group));
    if (fence != nullptr || (by_flags && std::holds_alternative<step::Update>(step.action)))
      links |= subject.steering[step.instruction];
  }
  if (has_fence) ordering.chains = links;
  return ordering;
}

Influence steering_of_barriers(const Subject& subject) {
  Influence by = 0;
  for (std::size_t i = 0; i < subject.code().size(); ++i) {
    if (subject.code()[i].sync.threads) by |= subject.steering[i];
  }
  return by;
}

/// What decides whether a load is undefined. A barrier does, if it can put a write first.
Influence steering_of_load(const Search& search, const Fault& fault) {
  const Subject& subject = search.subject;
  const std::uint32_t load = fault.first.instruction;
  Influence by = subject.steering[load];
  if (fault.rule != Rule::UninitializedShared) return by;
  for (const auto& [key, other] : search.sightings) {
    if (!is_race(key.rule) || other.fault.word.memory != fault.word.memory ||
        (key.first != load && key.second != load))
      continue;
    const Ordering ordering = ordering_of(subject, other.fault);
    by |= ordering.barriers | ordering.chains;
  }
  return by | subject.steering_of_fills(fault.word.memory);
}

bool are_stores(const Subject& subject, const Fault& fault) {
  const auto stores = [&](Party party) { return subject.is(party.instruction, Form::Store); };
  return is_race(fault.rule) && stores(fault.first) && stores(*fault.second);
}

/// Two stores race though they agree, and an undefined load needs its use.
bool has_fault(const Run& run, const Fault& fault) {
  return is_race(fault.rule) ? run.faults.contains(fault.key()) : run.shows(fault);
}

/// Without Z3 there is no proof, and the fault is still reported.
Answer ask_for(std::optional<Query>& query, Search& search, std::span<const TermId> masks) {
  try {
    if (!query) query.emplace(search.subject, search.trace->terms, light_weight, search.budget);
    return query->ask(masks);
  } catch (const Undecided&) {
    search.budget.check();
    return Answer::Unknown;
  }
}

}  // namespace

bool Prover::is_use_gated(const Fault& fault) const {
  if (fault.harmless) return false;
  const Influences influences = find_influences(subject_.system, subject_.code().size(),
                                                search_.budget, fault.first.instruction);
  return (influences.values[fault.second->instruction] & gated) != 0;
}

/// Whether one run stands for all that differ only in these.
bool Prover::is_fixed(const Fault& fault, Influence by) const {
  const FaultKey key = fault.key();
  Influence steering = subject_.steering[key.first] | subject_.steering[key.second];
  if (is_race(fault.rule)) {
    const Ordering ordering = ordering_of(subject_, fault);
    steering |= ordering.barriers | ordering.chains;
  } else if (fault.rule == Rule::DivergentBarrier) {
    steering |= steering_of_barriers(subject_);
  } else if (is_undefined_load(fault.rule)) {
    return (steering_of_load(search_, fault) & by) == 0 && !is_use_gated(fault);
  }
  return (steering & by) == 0;
}

/// Which two invocations race may depend on the input, so one is held and the other is anyone.
TermId Prover::race_condition(const Fault& fault, bool with_values) {
  const Word size = subject_.group_size;
  TermId race = Terms::no;
  for (const auto& [held, other] :
       {std::pair(fault.first, *fault.second), {*fault.second, fault.first}}) {
    std::vector<Word> others(size);
    std::iota(others.begin(), others.end(), other.invocation - other.invocation % size);
    std::swap(others[0], others[other.invocation % size]);
    const Word last = held.invocation - held.invocation % size + size - 1;
    for (const Word one : {held.invocation, last}) {
      race = trace().terms.either(race, race_among(subject_, trace(), {held.instruction, one},
                                                   other.instruction, others, with_values));
    }
  }
  return race;
}

TermId Prover::load_condition(const Fault& fault) {
  const bool is_gated = is_use_gated(fault);
  if (!is_gated && fault.rule == Rule::OutOfBoundsLoad)
    return hazard_at(subject_, trace(), fault.rule, fault.first);
  const FaultKey key = fault.key();
  if (!uses_.contains(key)) {
    if (uses_.size() == max_proved_loads) return Terms::no;
    uses_.try_emplace(key, subject_, trace(), key, search_.budget);
  }
  const Uses& uses = uses_.at(key);
  if (!uses.exact) return Terms::no;
  return done_by(trace(), is_gated ? uses.used : uses.loaded,
                 who_is(subject_, trace().terms, fault.first.invocation));
}

/// A mask with which the fault shows, in the invocations that a run showed it in or near them.
TermId Prover::condition(const Fault& fault) {
  if (is_race(fault.rule))
    return (ordering_of(subject_, fault).chains & by_input) != 0 ? Terms::no
                                                                 : race_condition(fault, false);
  if (is_undefined_load(fault.rule)) return load_condition(fault);
  if (fault.rule == Rule::DivergentBarrier)
    return divergence(subject_, trace(), fault.first, *fault.second);
  return hazard_at(subject_, trace(), fault.rule, fault.first);
}

/// A run that has the fault, or else one that ends, if there is either.
std::optional<Run> Prover::rerun(const Input& input, const Groups& groups, const Fault& fault) {
  std::optional<Run> ended;
  for (const Schedule schedule : search_.schedules()) {
    Run result =
        run(subject_, {input, groups, schedule, rerun_steps}, search_.budget, {.until = &fault});
    steps_ += result.steps;
    if (has_fault(result, fault)) return result;
    if (result.end == Run::End::Finished) ended = std::move(result);
  }
  return ended;
}

/// Asks for an input that avoids the fault. If a run on it has the fault in other invocations, asks
/// for one that avoids that too.
Certainty Prover::refute(Sighting& sighting) {
  Terms& terms = trace().terms;
  std::optional<Query> query;
  Fault fault = sighting.fault;
  TermId avoided = Terms::yes;
  for (unsigned round = 0; round < max_witnesses; ++round) {
    const TermId before =
        std::exchange(avoided, terms.both(avoided, terms.negate(condition(fault))));
    if (avoided == before) break;
    const Answer answer =
        avoided == Terms::no ? Answer::No : ask_for(query, search_, std::array{avoided});
    if (answer == Answer::No) return {.always = true};
    if (answer == Answer::Unknown || (steps_ += steps_for_a_question) > all_rerun_steps) break;
    Input input{.words = query->inputs()};
    const TermId faithful =
        done_by(trace(), trace().faithful, who_is(subject_, terms, fault.first.invocation));
    for (const TermId wish : {query->small_inputs(terms), Terms::yes}) {
      const Answer better = ask_for(query, search_, std::array{avoided, faithful, wish});
      if (better == Answer::Yes) input.words = query->inputs();
      if (better != Answer::No) break;
    }
    std::erase_if(input.words,
                  [&](const auto& word) { return word.second == 0 || subject_.given(word.first); });
    std::optional<Run> result = rerun(input, sighting.trial.groups, fault);
    if (!result) break;
    if (has_fault(*result, fault)) {
      fault = result->faults.at(fault.key());
      if (is_fixed(fault, by_input | by_first_value)) return {.always = true};
      continue;
    }
    sighting.hidden = input;
    if (!search_.runs_every_group()) break;
    if (sighting.trial.groups != search_.groups) result = rerun(input, search_.groups, fault);
    if (!result || has_fault(*result, fault)) break;
    return {.avoiding = sorted(input.words)};
  }
  return {};
}

bool Prover::values_always_differ(const Fault& fault) {
  const Influence by =
      subject_.values[fault.first.instruction] | subject_.values[fault.second->instruction];
  if ((by & (by_input | by_first_value)) == 0 && is_fixed(fault, by_input)) return true;
  if ((steps_ += steps_for_a_question) > all_rerun_steps) return false;
  const TermId alike = trace().terms.negate(race_condition(fault, true));
  std::optional<Query> query;
  return alike == Terms::no || ask_for(query, search_, std::array{alike}) == Answer::No;
}

/// Whether they differ for inputs with nothing special about them: random words or random floats,
/// and the same with their bits inverted, so that each flag is tried both ways.
bool Prover::values_mostly_differ(Sighting& sighting) {
  constexpr auto plain = std::to_array<Fill>({{Fill::Kind::RandomFloats},
                                              {Fill::Kind::RandomFloats, 0, 0x807fffff},
                                              {Fill::Kind::RandomBits, all_ones},
                                              {Fill::Kind::RandomBits, all_ones, all_ones}});
  const auto differ_with = [&](std::size_t index) {
    const Trial trial{
        {plain[index], plain[index]}, sighting.trial.groups, sighting.trial.schedule, rerun_steps};
    const auto [entry, is_new] = plain_runs_.try_emplace({index, trial.groups, trial.schedule});
    if (is_new) entry->second = run(subject_, trial, search_.budget);
    const Run& result = entry->second;
    if (result.shows(sighting.fault)) return true;
    // Such constants can make a loop too long to get to the stores.
    return sighting.guessed && result.end != Run::End::Finished &&
           !has_fault(result, sighting.fault);
  };
  return (differ_with(0) && differ_with(1)) || (differ_with(2) && differ_with(3));
}

Certainty Prover::certainty_of(Sighting& sighting) {
  const Fault& fault = sighting.fault;
  const bool differ = are_stores(subject_, fault) && !fault.harmless;
  if (sighting.hidden) return {};
  // The guesses missed it, unless they only made the stores agree.
  if (!sighting.guessed && search_.runs_every_group() &&
      !(differ && is_fixed(fault, by_input | by_atomic)))
    return {};
  if (!is_fixed(fault, by_input | by_first_value)) {
    Certainty certainty = refute(sighting);
    if (!certainty.always && (sighting.hidden || !is_fixed(fault, by_input))) return certainty;
  }
  if (!differ || values_always_differ(fault)) return {.always = true};
  const bool mostly = values_mostly_differ(sighting);
  return {.always = mostly, .unless_alike = mostly};
}

}  // namespace shoal::lint
