#include "checker/explore/wave_sizes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "checker/support/budget.hpp"
#include "model/ir/waves.hpp"

namespace shoal::explore {
namespace {

template <class Item>
void unite_sorted(std::vector<Item>& ours, const std::vector<Item>& theirs) {
  ours.insert(ours.end(), theirs.begin(), theirs.end());
  std::sort(ours.begin(), ours.end());
  ours.erase(std::unique(ours.begin(), ours.end()), ours.end());
}

void unite_states(Outcome& all, const Outcome& more, const Question& question, std::size_t most) {
  std::set<std::vector<Value>> rows;
  for (const std::optional<States>* states : {&std::as_const(all).states, &more.states}) {
    for (std::size_t row = 0; *states && row < (*states)->size(); ++row) {
      const std::span<const Value> state = (**states)[row];
      if (!all.witness && question.met_by(state) != (question.quantifier == Quantifier::Forall))
        all.witness = Witness{{}, {state.begin(), state.end()}};
      rows.emplace(state.begin(), state.end());
    }
  }
  if (!all.states || !more.states || rows.size() > most) {
    all.states.reset();
    all.meeting = all.meeting + more.meeting != 0 ? 1 : 0;
    all.failing = all.failing + more.failing != 0 ? 1 : 0;
    return;
  }
  all.witness.reset();
  all.meeting = all.failing = 0;
  States& states = all.states.emplace(question.listed);
  for (const std::vector<Value>& state : rows) {
    states.add(state);
    ++(question.met_by(state) ? all.meeting : all.failing);
  }
}

void unite_outcomes(Outcome& all, const Outcome& more, const Question& question, std::size_t most) {
  if (!all.witness) all.witness = more.witness;
  unite_states(all, more, question, most);
  if (!all.loop_bound) all.loop_bound = more.loop_bound;
  unite_sorted(all.flags, more.flags);
  unite_sorted(all.unsearched_flags, more.unsearched_flags);
  unite_sorted(all.unused_axioms, more.unused_axioms);
  unite_sorted(all.reductions, more.reductions);
  unite_sorted(all.wave_sizes, more.wave_sizes);
}

}  // namespace

Outcome at_each_wave_size(
    const System& system, const CheckOptions& options,
    const std::function<Outcome(const System&, const CheckOptions&)>& decide) {
  const Budget budget(options);
  std::optional<Outcome> all;
  std::optional<Outcome> witnessed;
  std::string obstacle;
  for (const Word size : system.wave_sizes) {
    CheckOptions rest = options;
    rest.timeout = budget.left();
    Outcome one;
    try {
      one = decide(with_wave_size(system, size), rest);
    } catch (const Undecided& reason) {
      if (obstacle.empty()) obstacle = fmt::format("with waves of {}, {}", size, reason.what());
      if (witnessed) break;
      continue;
    }
    one.wave_sizes = {size};
    if (one.is_partial) return one;
    if (!witnessed && one.is_witnessed(system.question.quantifier)) witnessed = one;
    if (all) {
      unite_outcomes(*all, one, system.question, options.max_states);
    } else {
      all = std::move(one);
    }
  }
  if (obstacle.empty()) return std::move(all).value();
  if (!witnessed) throw Undecided(obstacle);
  unite_states(*witnessed, {}, system.question, 0);
  witnessed->is_partial = true;
  return std::move(*witnessed);
}

}  // namespace shoal::explore
