#include "checker/explore/witness_search.hpp"

#include <deque>

namespace shoal::explore {
namespace {

constexpr int max_reruns = 4;

enum class Schedule : std::uint8_t {
  FirstAlone,  // The first invocation that can runs for as long as it can.
  LastAlone,
  InTurn,
  Shuffled,
};

/// Runs until no invocation can move.
void drive(Session& session, Machine& machine, Schedule schedule, std::uint64_t seed) {
  std::deque<std::uint32_t> parked;
  for (std::uint64_t draws = 0; draws < max_turns_each * session.plan.system.invocations.size();
       ++draws) {
    const std::vector<std::uint32_t> fresh = machine.run_ready();
    parked.insert(schedule == Schedule::FirstAlone ? parked.begin() : parked.end(), fresh.begin(),
                  fresh.end());
    const std::uint64_t draw = scramble({seed, draws});
    if (schedule == Schedule::Shuffled && !parked.empty())
      std::swap(parked.front(), parked[draw / 2 % parked.size()]);
    std::size_t tries = parked.size();
    for (; tries != 0; --tries) {
      const bool from_back = schedule == Schedule::LastAlone;
      const std::uint32_t id = from_back ? parked.back() : parked.front();
      from_back ? parked.pop_back() : parked.pop_front();
      if (machine.at_fork(id) || !machine.would_wait(id)) {
        machine.resume(id, draw % 2 != 0);
        break;
      }
      from_back ? parked.push_front(id) : parked.push_back(id);
    }
    if (tries == 0) return;
  }
}

void run_trial(Session& session, Findings& findings, std::uint64_t number) {
  const auto schedule = static_cast<Schedule>(number < 12 ? number % 4 : 3);
  Trial plan{number, static_cast<Trial::Loads>(number < 12 ? number / 4 : number / 3 % 3)};
  for (int reruns = 0; reruns < max_reruns; ++reruns) {
    Machine machine(session, &plan);
    drive(session, machine, schedule, number);
    if (!machine.finished()) return;
    std::set<ReadId> poisoned = machine.memory.judge_races();
    // A stale load leaves the clocks short of the truth, so a race beside one may be no race.
    if (machine.memory.saw_race && machine.memory.saw_stale) return;
    if (poisoned == plan.poisoned) return findings.add(machine);
    plan.poisoned = std::move(poisoned);
  }
}

}  // namespace

void search_for_witness(Session& session, Findings& findings, std::uint64_t first,
                        std::uint64_t end) {
  for (std::uint64_t number = first;
       number < end && !findings.has_witness() && session.work <= session.max_work; ++number) {
    try {
      run_trial(session, findings, number);
    } catch (const OutOfReach&) {
      continue;  // This run shows nothing, but another may.
    }
  }
}

}  // namespace shoal::explore
