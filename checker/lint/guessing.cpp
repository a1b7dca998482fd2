// The first part of the search: runs on guessed inputs (Miller, Fredriksen and So, CACM 1990).
#include <fmt/core.h>

#include "checker/explore/engine.hpp"
#include "checker/lint/assumed.hpp"
#include "checker/lint/search.hpp"
#include "litmus/program.hpp"
#include "model/ir/vulkan.hpp"

namespace shoal::lint {
namespace {

constexpr std::uint64_t guess_steps = 4'000'000;  // A guess may make a loop go on for ever.
constexpr std::uint64_t guess_steps_each = 1'000;
constexpr std::size_t guesses_at_later_sizes = 3;
constexpr std::uint64_t lone_group_steps = 12'000'000;
constexpr std::uint64_t whole_steps = 400'000'000;

/// All groups, or the first ones and the first of the next row and layer, and the last.
Groups groups_to_run(const Subject& subject) {
  const auto count = static_cast<Word>(volume(subject.grid));
  const Word room = max_running / subject.group_size;
  std::set<Word> groups;
  for (Word group = 0; group < (count <= room ? count : std::max<Word>(room / 4, 2)); ++group)
    groups.insert(group);
  for (const Word group : {subject.grid[0], subject.grid[0] * subject.grid[1], count - 1}) {
    if (group < count) groups.insert(group);
  }
  return {groups.begin(), groups.end()};
}

bool has_inputs(const Subject& subject) {
  const auto is_input = [&](const Step& step) {
    if (const auto* fetch = std::get_if<step::Fetch>(&step.action))
      return is_open(subject.memory(fetch->memory));
    if (const auto* read = std::get_if<step::Read>(&step.action))
      return is_open(subject.memory(read->memory));
    return std::holds_alternative<step::Arbitrary>(step.action);
  };
  return std::any_of(subject.routine().steps.begin(), subject.routine().steps.end(), is_input);
}

bool has_barrier(const Subject& subject) {
  return std::any_of(subject.code().begin(), subject.code().end(),
                     [](const SourceInstruction& instruction) { return instruction.sync.threads; });
}

/// Gives each fault seen so far an input, if there is one, whose runs ended without it.
void note_what_hides(Search& search, const std::vector<std::pair<Input, Run>>& ended) {
  for (auto& [key, sighting] : search.sightings) {
    sighting.guessed = true;
    for (const auto& [input, result] : ended) {
      // Stores that may differ are a race, though some input makes them alike.
      const bool shown =
          is_race(key.rule) ? result.faults.contains(key) : result.shows(sighting.fault);
      if (!shown && !sighting.hidden) sighting.hidden = input;
    }
  }
}

}  // namespace

Run Search::attempt(const Trial& trial, const Budget& within) {
  Run result = run(subject, trial, within);
  unexplained.insert(result.unexplained.begin(), result.unexplained.end());
  for (const auto& [key, fault] : result.faults) {
    const auto [seen, is_new] = sightings.try_emplace(key, Sighting{fault, trial});
    if (!is_new && seen->second.fault.harm() < fault.harm()) seen->second = {fault, trial};
  }
  return result;
}

std::vector<Schedule> Search::schedules() const {
  if (!subject.is_steered(by_atomic)) return {Schedule::Forward};
  return {Schedule::Forward, Schedule::Backward, Schedule::Interleaved};
}

void try_guesses(Search& search) {
  const Subject& subject = search.subject;
  search.groups = groups_to_run(subject);
  std::vector<Input> inputs = assumed_guesses(subject, search.budget);
  if (!subject.is_steered(by_input | by_atomic)) inputs.resize(2);  // Only values can differ.
  if (!search.carried.is_first) inputs.resize(std::min(inputs.size(), guesses_at_later_sizes));
  if (!has_inputs(subject)) inputs.resize(1);
  const std::uint64_t steps =
      std::max(guess_steps, guess_steps_each * search.groups.size() * subject.group_size);

  std::vector<std::pair<Input, Run>> ended;
  const Input* longest = nullptr;
  for (const Input& input : inputs) {
    Run all{.end = Run::End::Stuck};
    for (const Schedule schedule : search.schedules()) {
      // With no input to blame for a long run, some run is the answer, and has to finish. A crowd
      // at a lock takes quadratic time under the other schedules.
      const bool must_end =
          &input == inputs.data() && !subject.is_steered(by_input) && all.end != Run::End::Finished;
      const Run one = search.attempt(
          {input, search.groups, schedule, must_end ? whole_steps : steps}, search.budget);
      if (must_end && one.end == Run::End::OutOfSteps)
        throw Undecided(fmt::format("the shader had not ended after {} steps", whole_steps));
      if (one.end == Run::End::OutOfSteps) longest = &input;
      for (const auto& [key, fault] : one.faults) record(all.faults, fault);
      if (one.end == Run::End::Finished) all.end = one.end;
    }
    if (all.end == Run::End::Finished) ended.emplace_back(input, std::move(all));
  }
  // One group gets further, as it must for a race between one round of a long loop and the next.
  if (longest != nullptr && has_barrier(subject))
    search.attempt({*longest, {0}, Schedule::Forward, lone_group_steps}, search.budget);
  note_what_hides(search, ended);
  for (const auto& [key, trial] : search.carried.trials) {
    if (!search.sightings.contains(key)) search.attempt(trial, search.budget);
  }
  if (ended.empty()) search.limits.emplace_back(never_ended);
  if (subject.is_steered(by_atomic)) search.limits.emplace_back(three_orders);
  if (!search.runs_every_group()) {
    search.limits.push_back(fmt::format("{} of the {} groups were run, and the rest left to Z3.",
                                        search.groups.size(), volume(subject.grid)));
  }
}

bool other_orders_are_faultless(const Search& search) {
  const Subject& subject = search.subject;
  // The engine needs every input, and knows only the x of a texel.
  const auto reads_past_x = [](const Step& step) {
    const auto* read = std::get_if<step::Read>(&step.action);
    return read != nullptr && read->reference != 0;
  };
  const auto does_harm = [](const auto& entry) { return !entry.second.fault.harmless; };
  const std::vector<Memory>& memories = subject.system.memories;
  if (has_inputs(subject) || subject.system.invocations.empty() ||
      std::any_of(memories.begin(), memories.end(), is_unordered) ||
      std::any_of(search.sightings.begin(), search.sightings.end(), does_harm) ||
      std::any_of(subject.routine().steps.begin(), subject.routine().steps.end(), reads_past_x))
    return false;
  try {
    return explore::is_proved_faultless(subject.system, default_model(Dialect::Sm5), search.budget);
  } catch (const Undecided&) {
    return false;
  }
}

}  // namespace shoal::lint
