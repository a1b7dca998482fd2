#include "checker/progress/schedules.hpp"

#include <algorithm>
#include <numeric>

#include "checker/progress/searches.hpp"
#include "checker/progress/witness.hpp"

namespace shoal::progress {
namespace {

constexpr std::uint32_t max_changes_before_preemption = 6;
constexpr std::uint32_t random_starts = 12;
constexpr std::uint32_t moves_of_a_random_start = 24;
constexpr std::size_t few_threads = 4;

/// The plans for a run. Each gives the cycle that it comes to, if any.
class Adversary {
 public:
  Adversary(const Setting& setting, const Budget& each, Answers& answers)
      : setting_(setting),
        groups_(setting.units.groups()),
        each_(each),
        answers_(answers),
        rules_{setting.poisons_incoherent} {
    for (const Team& group : groups_) all_.insert(all_.end(), group.begin(), group.end());
  }

  Runs run() {
    attempt([&](Runner& runner) { return group_by_group(runner, false); });
    // If the plainest schedule is too long, so are the rest; and some tests have only one.
    const Slice& slice = setting_.slice;
    const bool has_orders =
        setting_.is_strict ? slice.reads_shared_words || slice.has_barriers : slice.polls;
    if (runs_.is_cut_short || !has_orders) return runs_;
    if (groups_.size() > 1) attempt([&](Runner& runner) { return group_by_group(runner, true); });
    for (const std::size_t victim : std::set<std::size_t>{0, 1, groups_.size() - 1}) {
      if (victim < groups_.size() && groups_.size() > 1) preempt(groups_[victim]);
    }
    if (!setting_.slice.reads_shared_words) return runs_;
    for (std::uint32_t seed = 0; seed < random_starts; ++seed)
      attempt([&](Runner& runner) { return start_at_random(runner, seed); });
    attempt([&](Runner& runner) { return runner.run(all_, 1); });
    if (setting_.is_strict && groups_[0].size() > 1) split_first_group();
    return runs_;
  }

 private:
  using Cycle = std::vector<Record>;
  using Plan = std::function<Cycle(Runner&)>;

  /// After the plan, those that it left out get their turns too, which may or may not help.
  void attempt(const Plan& plan) {
    for (const bool way : {false, true}) {
      if (answers_.is_complete()) return;
      if (runs_.steps > setting_.max_steps) {
        runs_.is_cut_short = true;
        return;
      }
      const Budget budget(each_, each_.effort());
      Mover mover(setting_.slice, setting_.inputs, budget);
      try {
        Runner runner(mover, rules_);
        runner.way = way;
        judge(runner, plan(runner));
        if (answers_.is_open(Scheduler::Fair)) judge(runner, runner.run(all_));
        runs_.has_ended |= runner.machine.is_finished();
      } catch (const Undecided&) {
        each_.check();
        runs_.is_cut_short = true;
      }
      runs_.steps += budget.spent();
      if (std::exchange(is_first_, false) && !has_hung_) runs_.inputs_read = mover.inputs_read;
      if (!mover.met_undefined || !setting_.is_strict) return;
    }
  }

  void judge(const Runner& runner, const Cycle& cycle) {
    const Machine& machine = runner.machine;
    if (machine.is_finished() || (machine.mover().met_undefined && !setting_.is_strict)) return;
    std::vector<Standing> standings(machine.size());
    for (std::uint32_t id = 0; id < machine.size(); ++id) {
      standings[id] = {symbolic::constant(machine.has_started(id)),
                       symbolic::constant(machine.can_move(id))};
    }
    for (const Record& record : cycle) standings[record.invocation].steps = symbolic::always;
    symbolic::Circuit circuit;
    for (const Scheduler scheduler : all_schedulers) {
      if (!answers_.is_open(scheduler)) continue;
      const auto starved = setting_.units.starved(scheduler, standings, circuit);
      if (std::count(starved.begin(), starved.end(), symbolic::always) != 0) continue;
      answers_.hangs_under(scheduler, hang_of(machine, runner.trace, cycle));
      if (!std::exchange(has_hung_, true) || scheduler == Scheduler::Fair)
        runs_.inputs_read = machine.mover().inputs_read;
    }
  }

  /// Each group runs alone until it ends, as on a device with room for one.
  Cycle group_by_group(Runner& runner, bool is_backward, const Team* left_out = nullptr) const {
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      Team group = groups_[is_backward ? groups_.size() - 1 - i : i];
      if (left_out != nullptr && group == *left_out) continue;
      if (is_backward) std::reverse(group.begin(), group.end());
      if (Cycle cycle = runner.run(std::move(group)); !cycle.empty()) return cycle;
    }
    return {};
  }

  /// Runs a team until it has changed that many words that other groups can see. Gives whether it
  /// got so far.
  bool run_for(Runner& runner, const Team& team, std::uint32_t changes) const {
    for (std::uint32_t round = 0; round < Runner::long_turn; ++round) {
      bool has_moved = false;
      for (const std::uint32_t id : team) {
        if (!runner.machine.can_move(id)) continue;
        has_moved = true;
        const Record record = runner.move(id);
        const bool is_seen =
            record.changes() &&
            (team.size() == 1 || !setting_.slice.system.memories[record.word.memory].per_group);
        if (is_seen && --changes == 0) return true;
      }
      if (!has_moved) break;
    }
    return false;
  }

  /// The victim is stopped just after a write, such as that which takes a lock or a ticket.
  void preempt(const Team& victim) {
    attempt([&](Runner& runner) { return runner.run(victim); });
    bool goes_on = true;
    for (std::uint32_t changes = 1; goes_on && changes <= max_changes_before_preemption;
         ++changes) {
      attempt([&](Runner& runner) {
        goes_on = run_for(runner, victim, changes);
        return goes_on ? group_by_group(runner, false, &victim) : Cycle{};
      });
    }
  }

  /// With no group owed, one invocation may run while the rest of its group do not.
  void split_first_group() {
    const Team ends{groups_[0].front(), groups_[0].back()};
    for (const std::uint32_t changes : {0U, 1U, 2U}) {
      for (const std::size_t i : {0U, 1U}) {
        if (!answers_.is_open(Scheduler::Unfair)) return;
        attempt([&](Runner& runner) {
          if (changes != 0) run_for(runner, {ends[1 - i]}, changes);
          return runner.run({ends[i]});
        });
      }
    }
  }

  /// A few invocations make their first moves in a seeded order, as two that take two locks must.
  Cycle start_at_random(Runner& runner, std::uint32_t seed) const {
    Team few;
    const auto add = [&](const Team& group, std::size_t count) {
      for (std::size_t i = 0; i < std::min(count, group.size()); ++i) few.push_back(group[i]);
    };
    add(groups_[0], seed % 3 == 0 ? few_threads : 1);
    if (groups_.size() > 1 && (seed % 3 != 0 || few.size() == 1))
      add(groups_[seed % 3 == 2 ? groups_.size() - 1 : 1], 1);
    for (std::uint32_t i = 0; i < moves_of_a_random_start; ++i) {
      const std::uint64_t draw = seed < 3 ? i : scramble({seed, i}) >> 32;
      runner.take_turn(few[draw % few.size()], 1);
    }
    return {};
  }

  const Setting& setting_;
  const std::vector<Team>& groups_;
  const Budget& each_;
  Answers& answers_;
  MachineRules rules_;
  Team all_;
  Runs runs_;
  bool is_first_ = true;
  bool has_hung_ = false;
};

}  // namespace

Runs run_hostile_schedules(const Setting& setting, const Budget& each, Answers& answers) {
  return Adversary(setting, each, answers).run();
}

void try_hostile_schedules(const Inquiry& inquiry, const Budget& budget) {
  if (!inquiry.assumed.allows_interleavings) return;
  for (const Word fill : {0U, 1U, all_ones}) {
    const Setting setting{inquiry.slice, inquiry.units, [fill](const Address&) { return fill; },
                          inquiry.assumed.poisons_incoherent()};
    if (run_hostile_schedules(setting, budget, inquiry.answers).inputs_read.empty()) return;
  }
}

}  // namespace shoal::progress
