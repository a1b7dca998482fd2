#include "checker/explore/story.hpp"

#include <algorithm>
#include <map>

#include "checker/explore/witness_search.hpp"

namespace shoal::explore {
namespace {

constexpr std::uint64_t story_trials = 400;
constexpr std::uint64_t story_work = 400'000'000;
constexpr std::size_t max_cast = 4;
constexpr std::size_t max_incidents = 24;

struct Recording {
  std::vector<Value> state;
  std::vector<Incident> incidents;
};

/// The first word in a part of the formula that does not come out as `wanted`. With another state,
/// it is one in which the two differ.
std::optional<NameId> culprit(const System& system, const Formula& formula, bool wanted,
                              const Recording& run, const std::optional<Recording>& other) {
  const Truth truth = evaluate(formula, run.state);
  if (!(wanted ? truth.may_fail : truth.may_hold)) return std::nullopt;
  for (const Formula& part : formula.parts) {
    if (const auto name =
            culprit(system, part, wanted != (formula.kind == Formula::Kind::Not), run, other))
      return name;
  }
  std::map<Value, std::size_t> counts;
  for (const Formula::Side& side : formula.sides) {
    if (const auto* name = std::get_if<NameId>(&side)) ++counts[run.state[name->index]];
  }
  for (const Formula::Side& side : formula.sides) {
    const auto* name = std::get_if<NameId>(&side);
    if (name == nullptr || !std::holds_alternative<WordProbe>(system.probes[name->index])) continue;
    const Value value = run.state[name->index];
    const bool is_odd = formula.kind == Formula::Kind::Distinct
                            ? counts[value] > 1 || !value.defined()
                            : !other || other->state[name->index] != value;
    if (is_odd) return *name;
  }
  return std::nullopt;
}

std::set<std::uint32_t> writers_of(const Address& word, const Recording& run) {
  std::set<std::uint32_t> writers;
  for (const Incident& each : run.incidents) {
    if (each.address == word && each.written) writers.insert(each.invocation);
  }
  return writers;
}

/// The two invocations of the first stale load or lost update of a word, or else of any word.
std::vector<std::uint32_t> first_mishap(const std::optional<Address>& word, const Recording& run) {
  std::map<std::uint64_t, std::pair<std::uint32_t, std::size_t>>
      writes;  // The last writer, and how many.
  std::map<std::pair<std::uint64_t, std::uint32_t>, std::size_t> read_after;
  for (const Incident& each : run.incidents) {
    if (word && each.address != *word) continue;
    auto& [writer, count] = writes[each.address.hash()];
    const std::pair reader(each.address.hash(), each.invocation);
    if (each.found) read_after[reader] = count;
    const bool overwrites_unseen =
        each.written && read_after.contains(reader) && read_after[reader] != count;
    if (each.is_stale || (overwrites_unseen && writer != each.invocation))
      return {writer, each.invocation};
    if (!each.written) continue;
    writer = each.invocation;
    ++count;
  }
  return word ? first_mishap(std::nullopt, run) : std::vector<std::uint32_t>{};
}

/// The few invocations whose part is told: those that are absent, those of a mishap, and then the
/// last to touch the word.
std::set<std::uint32_t> cast_of(const Address& word, const Recording& run,
                                const std::vector<std::uint32_t>& absent) {
  std::vector<std::uint32_t> wanted = first_mishap(word, run);
  wanted.insert(wanted.begin(), absent.begin(), absent.end());
  for (auto each = run.incidents.rbegin(); each != run.incidents.rend(); ++each) {
    if (each->address == word) wanted.push_back(each->invocation);
  }
  std::set<std::uint32_t> cast;
  for (auto id = wanted.begin(); id != wanted.end() && cast.size() < max_cast; ++id)
    cast.insert(*id);
  return cast;
}

void tell(const Session& session, const Address& word, const Recording& run, Story& story) {
  const std::set<std::uint32_t> cast = cast_of(word, run, story.absent);
  for (const Incident& each : run.incidents) {
    const bool conflicts =
        session.conflicts.steps[session.plan.of(each.invocation).first_step + each.step];
    if (!cast.contains(each.invocation)) {
      story.left_out += each.address == word ? 1U : 0U;
      continue;
    }
    if (each.address != word && !conflicts) continue;
    Incident* last = story.incidents.empty() ? nullptr : &story.incidents.back();
    if (last != nullptr && last->invocation == each.invocation && last->step == each.step &&
        last->address == each.address && last->found == each.found &&
        last->written == each.written) {
      ++last->times;
    } else {
      story.incidents.push_back(each);
    }
  }
  const auto half = static_cast<std::ptrdiff_t>(max_incidents / 2);
  if (story.incidents.size() > max_incidents) {
    story.skipped = story.incidents.size() - max_incidents;
    story.incidents.erase(story.incidents.begin() + half, story.incidents.end() - half);
  }
}

}  // namespace

std::optional<Story> story_of_witness(const System& system, const cat::Model& model,
                                      const CheckOptions& options) {
  const Budget budget(options);
  const Plan plan(system, model, options.reductions);
  Session session(plan, budget, nullptr);
  session.max_work = story_work;
  const Question& question = system.question;
  const bool is_forall = question.quantifier == Quantifier::Forall;

  std::optional<Recording> witness;
  std::optional<Recording> other;
  for (std::uint64_t number = 0;
       number < story_trials && session.work <= story_work && !(witness && (other || number > 12));
       ++number) {
    Recording run;
    std::optional<Machine> machine = run_trial(session, number, &run.incidents);
    if (!machine) continue;
    for (const Cell cell : machine->finals()) run.state.push_back(cell.value());
    if (question.filter && !evaluate(*question.filter, run.state).may_hold) continue;
    std::optional<Recording>& kept = question.met_by(run.state) != is_forall ? witness : other;
    if (!kept) kept = std::move(run);
  }
  const std::optional<NameId> name =
      witness ? culprit(system, question.condition, is_forall, *witness, other) : std::nullopt;
  if (!name) return std::nullopt;

  const auto [memory, group, place] = std::get<WordProbe>(system.probes[name->index]);
  const Address word{memory, group, place};
  Story story{*name, witness->state[name->index], std::nullopt};
  if (other) {
    story.otherwise = other->state[name->index];
    const std::set<std::uint32_t> before = writers_of(word, *other);
    const std::set<std::uint32_t> now = writers_of(word, *witness);
    if (now.size() < before.size())
      std::set_difference(before.begin(), before.end(), now.begin(), now.end(),
                          std::back_inserter(story.absent));
  }
  tell(session, word, *witness, story);
  return story;
}

}  // namespace shoal::explore
