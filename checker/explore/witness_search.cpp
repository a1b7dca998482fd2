#include "checker/explore/witness_search.hpp"

#include <algorithm>
#include <bit>
#include <deque>

namespace shoal::explore {
namespace {

constexpr int max_reruns = 4;
constexpr std::size_t least_turns = 1 << 14;

enum class Schedule : std::uint8_t {
  FirstAlone,  // The first invocation that can runs for as long as it can.
  LastAlone,
  InTurn,
  Shuffled,
  Stalling,  // As FirstAlone, in a random order, but now and then the one that runs goes last.
};

/// Runs until no invocation can move.
void drive(Session& session, Machine& machine, Schedule schedule, std::uint64_t seed) {
  std::deque<std::uint32_t> parked;
  const std::size_t count = session.plan.system.invocations.size();
  // The turns at which to stall: a few, among so many as lie between 2 and all of a short run's.
  std::set<std::uint64_t> stalls;
  const std::uint64_t horizon = std::uint64_t{2}
                                << scramble({seed, 1, 1}) % (std::bit_width(count) + 3);
  for (std::uint64_t i = 0; schedule == Schedule::Stalling && i <= scramble({seed, 2, 2}) % 4; ++i)
    stalls.insert(1 + scramble({seed, 3, i}) % horizon);

  for (std::uint64_t draws = 0; draws < std::max(max_turns_each * count, least_turns); ++draws) {
    std::vector<std::uint32_t> fresh = machine.run_ready();
    for (std::size_t i = 1; schedule == Schedule::Stalling && i < fresh.size(); ++i)
      std::swap(fresh[i], fresh[scramble({seed, draws, i}) % (i + 1)]);
    const bool keeps_turn = schedule == Schedule::FirstAlone ||
                            (schedule == Schedule::Stalling && !stalls.contains(draws));
    parked.insert(keeps_turn ? parked.begin() : parked.end(), fresh.begin(), fresh.end());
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

}  // namespace

std::optional<Machine> run_trial(Session& session, std::uint64_t number,
                                 std::vector<Incident>* log) try {
  const auto schedule = static_cast<Schedule>(number < 12 ? number % 4 : 3 + number % 2);
  Trial plan{number, static_cast<Trial::Loads>(number < 12 ? number / 4 : number / 3 % 3), {}, log};
  for (int reruns = 0; reruns < max_reruns; ++reruns) {
    if (log != nullptr) log->clear();
    Machine machine(session, &plan);
    drive(session, machine, schedule, number);
    if (!machine.finished()) break;
    std::set<ReadId> poisoned = machine.memory.judge_races();
    // A stale load leaves the clocks short of the truth, so a race beside one may be no race.
    if (machine.memory.saw_race && machine.memory.saw_stale) break;
    if (poisoned == plan.poisoned) return machine;
    plan.poisoned = std::move(poisoned);
  }
  return std::nullopt;
} catch (const OutOfReach&) {
  return std::nullopt;  // This run shows nothing, but another may.
}

std::uint64_t search_for_witness(Session& session, Findings& findings, std::uint64_t first,
                                 std::uint64_t end) {
  for (std::uint64_t number = first; number < end; ++number) {
    if (findings.has_witness()) return number;
    std::optional<Machine> machine = run_trial(session, number);
    try {
      if (machine) findings.add(*machine);
    } catch (const OutOfReach&) {
      return number;
    }
    if (!machine && session.work > session.max_work) return number;
  }
  return end;
}

}  // namespace shoal::explore
