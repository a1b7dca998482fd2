// A wave runs the lanes that are earliest in the code, and masks the others. In structured code
// that makes lanes meet again where their paths join (Diamos et al., MICRO 2011).
#include <algorithm>
#include <numeric>

#include "checker/progress/schedules.hpp"
#include "checker/progress/witness.hpp"
#include "model/analysis/flow.hpp"

namespace shoal::progress {
namespace {

using Ranks = std::vector<std::uint32_t>;

/// For each step, how early it is, if each `else` goes before its `if`.
Ranks ranks_with_else_first(const Routine& routine) {
  Ranks order(routine.steps.size() + 1);
  std::iota(order.begin(), order.end(), 0);
  const auto size = static_cast<std::uint32_t>(routine.steps.size());
  std::vector<std::uint32_t> backs{size};  // Of the loops around `at`.
  std::vector<std::uint32_t> heads{0};
  for (std::uint32_t at = size; at-- > 0;) {
    for (; at < heads.back(); heads.pop_back()) backs.pop_back();
    const step::Jump* test = jump_at(routine, at);
    if (test != nullptr && test->target <= at) {
      heads.push_back(test->target);
      backs.push_back(at);
    }
    if (test == nullptr || test->target <= at + 1 || !test->test.slot) continue;
    const step::Jump* skip = jump_at(routine, test->target - 1);
    // A `break` or a `ret` that ends an `if` makes no `else` of what follows.
    if (!falls_through(skip) && skip->target > test->target && skip->target <= backs.back() &&
        skip->target != size)
      std::rotate(order.begin() + at + 1, order.begin() + test->target,
                  order.begin() + skip->target);
  }
  Ranks ranks(order.size());
  for (std::uint32_t i = 0; i < order.size(); ++i) ranks[order[i]] = i;
  return ranks;
}

/// Moves the lanes that are earliest, once.
void issue(Runner& runner, const Team& wave, const Ranks& ranks) {
  Machine& machine = runner.machine;
  machine.mover().spend(wave.size());
  std::uint32_t earliest = none;
  for (const std::uint32_t id : wave) machine.prepare(id);
  for (const std::uint32_t id : wave) {
    if (machine.can_move(id)) earliest = std::min(earliest, ranks[machine.thread(id).at]);
  }
  Team active;
  std::copy_if(wave.begin(), wave.end(), std::back_inserter(active), [&](std::uint32_t id) {
    return machine.can_move(id) && ranks[machine.thread(id).at] == earliest;
  });
  for (const std::uint32_t id : active) runner.move(id);
}

std::optional<Hang> run_waves(const Setting& setting, const std::vector<Team>& waves,
                              const Ranks& ranks, const Budget& budget) {
  Mover mover(setting.slice, setting.inputs, budget);
  mover.stops_at_each_loop = true;
  const MachineRules rules{setting.poisons_incoherent};
  Runner runner(mover, rules);
  for (const Team& wave : waves) {
    const std::vector<Record> cycle =
        runner.repeat(wave, [&](const Team& lanes) { issue(runner, lanes, ranks); });
    if (cycle.empty()) continue;
    // It is a matter of masks only if the masked lanes are all that the others need.
    Hang hang = hang_of(runner.machine, runner.trace, cycle);
    if (mover.met_undefined || !runner.run(wave).empty()) continue;
    std::erase_if(hang.waiters, [&](const Hang::Waiter& waiter) {
      return !std::binary_search(wave.begin(), wave.end(), waiter.invocation);
    });
    return hang;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Hang> run_in_lockstep(const Setting& setting, const std::vector<Team>& waves,
                                    const Budget& budget) {
  const Routine& routine = setting.slice.system.routines.at(0);
  Ranks in_order(routine.steps.size() + 1);
  std::iota(in_order.begin(), in_order.end(), 0);
  if (std::optional<Hang> hang = run_waves(setting, waves, in_order, budget)) return hang;
  const Ranks swapped = ranks_with_else_first(routine);
  return swapped == in_order ? std::nullopt : run_waves(setting, waves, swapped, budget);
}

}  // namespace shoal::progress
