// The parts of Machine that tell what a run would do next, without doing it.
#include <algorithm>

#include "checker/explore/machine.hpp"
#include "model/analysis/flow.hpp"
#include "model/support/overloaded.hpp"

namespace shoal::explore {
namespace {

constexpr int longest_wait_round = 4096;

}  // namespace

bool Machine::spins(std::uint32_t id, bool on_any_words) {
  const Thread& thread = threads_[id];
  const RoutinePlan& plan = plan_.of(id);
  if (!plan.steps[thread.at].in_loop) return false;
  Registers trial = thread.registers;
  std::uint32_t next = thread.at;
  std::uint32_t at = 0;
  std::optional<Cell> read;
  Address address{};
  const auto is_zero = [&](const Argument& test) { return trial.get(test) == Cell(); };
  // Each gives whether the round is still idle.
  const Overloaded take{
      [&](const LocalStep auto& step) { return trial.run(step, inputs), true; },
      [&](const step::Jump& step) {
        if (!is_zero(step.test)) next = step.target;
        return trial.get(step.test).is_word();
      },
      [&](const step::Freeze& step) {
        return (trial.slots[step.result] = trial.get(step.value)),
               trial.get(step.address).is_word();
      },
      [&](const step::Read& step) {
        read.reset();
        if (!is_zero(step.when)) {
          address = address_of(id, trial, step.memory, step.place);
          read = memory.peek(site_of(id, at), address);
        }
        trial.slots[step.result] = read.value_or(trial.get(step.otherwise));
        return !read || on_any_words ||
               (at == thread.at && !memory.read_would_show(site_of(id, at), address));
      },
      [&](const step::Update& step) {
        if (!read || is_zero(step.when)) return true;
        const bool is_first = thread.last_write != at;
        return trial.get(step.value) == *read &&
               (on_any_words || !memory.rewrite_would_show(id, address, is_first));
      },
      [&](const step::Write& step) { return is_zero(step.when); },
      [&](const step::Havoc& step) { return is_zero(step.when); },
      [&](const step::Fence& step) { return !step.barrier; },
  };
  for (int steps = 0; steps < longest_wait_round; ++steps) {
    session_.spend(2);
    at = next++;
    if (!std::visit(take, routine_of(id).steps[at].action) || next == plan.steps.size() ||
        !plan.steps[next].in_loop)
      return false;
    if (next != thread.at) continue;
    const std::vector<Slot>& live = plan.live.at(next);
    return std::all_of(live.begin(), live.end(), [&](Slot slot) {
      return trial.slots[slot] == thread.registers.slots[slot];
    });
  }
  return false;
}

bool Machine::at_shared_memory(std::uint32_t invocation) const {
  return system_
      .memories[memory_of(routine_of(invocation).steps[threads_[invocation].at].action).value()]
      .per_group;
}

std::uint64_t Machine::hash_of(std::uint32_t id) const {
  const Thread& thread = threads_[id];
  std::uint64_t hash =
      scramble({site_of(id, thread.at).step, thread.last_node, thread.last_load ? 1U : 0U,
                plan_.may_race ? thread.last_write : 0, memory.ordering().hash(id)});
  for (const Slot slot : plan_.of(id).live.at(thread.at))
    hash = scramble({hash, thread.registers.slots[slot].key()});
  for (const std::uint32_t rounds : thread.rounds) hash = scramble({hash, rounds});
  return hash;
}

std::uint64_t Machine::signature(std::uint32_t invocation) const {
  const auto [in_uavs, in_shared] = threads_[invocation].unpublished;
  const bool is_named = !plan_.symmetric && !plan_.names[invocation].empty();
  if (!plan_.reductions.symmetry || in_uavs || in_shared || is_named) return scramble({invocation});
  return scramble(
      {hash_of(invocation), plan_.groups_matter ? system_.invocations[invocation].group : 0});
}

std::uint64_t Machine::fingerprint() {
  session_.spend(2 * (threads_.size() + memory.shadow().size()) + finals_.size());
  std::vector<bool> gone(gatherings_.size());
  for (std::size_t group = 0; group < gone.size(); ++group)
    gone[group] = gatherings_[group].finished == plan_.groups[group].size();
  for (const Probe& probe : system_.probes) {
    const auto* word = std::get_if<WordProbe>(&probe);
    if (word != nullptr && system_.memories[word->memory].per_group) gone[word->group] = false;
  }
  std::uint64_t hash = scramble({memory.shadow().hash(gone), memory.saw_incoherent ? 1U : 0U});
  for (const Cell cell : finals_) hash = scramble({hash, cell.key()});
  for (std::uint32_t id = 0; id < threads_.size(); ++id)
    hash = scramble({hash, threads_[id].is_finished ? 0 : hash_of(id)});
  return hash;
}

}  // namespace shoal::explore
