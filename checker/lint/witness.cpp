#include "checker/lint/witness.hpp"

#include <algorithm>

namespace shoal::lint {
namespace {

constexpr std::uint64_t shrinking_steps = 30'000'000;
constexpr std::uint64_t steps_to_start_a_run = 20'000;

}  // namespace

/// A longer list of inputs that must be 0 says no more than that all are.
constexpr std::size_t max_named_zeros = 8;

Inputs sorted(const Words& words) {
  Inputs inputs(words.begin(), words.end());
  std::sort(inputs.begin(), inputs.end());
  return inputs;
}

bool Shrinker::shows(Sighting& sighting, const Input& rest, const Inputs& inputs, Words* read) {
  Trial trial{rest, sighting.trial.groups, sighting.trial.schedule, sighting.trial.max_steps};
  for (const auto& [word, value] : inputs) trial.input.words[word] = value;
  const Run result = run(search_.subject, trial, search_.budget, {&sighting.fault, read});
  steps_ += result.steps + steps_to_start_a_run;
  if (!result.shows(sighting.fault)) return false;
  sighting.fault = result.faults.at(sighting.fault.key());
  return true;
}

/// Drops halves, then quarters and so on. The last inputs go first, which tends to keep low
/// indices.
Inputs Shrinker::fewest(Sighting& sighting, const Input& rest, Inputs inputs) {
  for (std::size_t part = inputs.size(); part > 1;) {
    part = (std::min(part, inputs.size()) + 1) / 2;
    for (std::size_t end = inputs.size(); end > 0 && steps_ < shrinking_steps;) {
      const std::size_t start = end - std::min(end, part);
      Inputs fewer = inputs;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(start),
                  fewer.begin() + static_cast<std::ptrdiff_t>(end));
      if (!fewer.empty() && shows(sighting, rest, fewer)) inputs = std::move(fewer);
      end = start;
    }
  }
  return inputs;
}

Inputs Shrinker::shrink(Sighting& sighting) {
  Words read;
  if (shows(sighting, {}, {}, &read)) {
    if (!sighting.hidden) return {};
    Sighting elsewhere = sighting;
    const Inputs zeros = fewest(elsewhere, *sighting.hidden, sorted(read));
    return zeros.size() <= max_named_zeros ? zeros : Inputs();
  }
  for (const Inputs& inputs : shrunk_) {
    if (steps_ < shrinking_steps && shows(sighting, {}, inputs))
      return fewest(sighting, {}, inputs);
  }
  read.clear();
  shows(sighting, sighting.trial.input, {}, &read);
  std::erase_if(read, [](const auto& input) { return input.second == 0; });
  return shrunk_.emplace_back(fewest(sighting, {}, sorted(read)));
}

}  // namespace shoal::lint
