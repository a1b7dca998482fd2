// The parts of Machine that tell what a run would do next, without doing it.
#include <algorithm>

#include "checker/explore/machine.hpp"
#include "model/analysis/flow.hpp"

namespace shoal::explore {
namespace {

constexpr int longest_wait_round = 4096;

}  // namespace

/// Follows one round of a loop on a copy of the registers, and blocks once that round is not idle.
class Machine::Lookahead {
 public:
  using Access = exec::Access<Cell>;
  using Value = Cell;

  Lookahead(Machine& machine, std::uint32_t id, bool on_any_words)
      : copy(machine.threads_[id]),
        machine_(machine),
        memory_(machine.memory),
        id_(id),
        on_any_words_(on_any_words) {}

  static Cell constant(shoal::Value value) { return value; }
  static std::optional<Word> word(Cell cell) { return Inputs::word(cell); }
  Cell compute(Primitive primitive, Cell a, Cell b, Cell c) {
    return memory_.inputs.compute(primitive, a, b, c);
  }
  Cell arbitrary(const step::Arbitrary& step) { return memory_.inputs.arbitrary(step); }
  Cell freeze(const step::Freeze& /*step*/, Cell value, Cell /*address*/) {
    return is_idle = false, value;
  }

  Cell fetch(MemoryId memory, Cell index) { return memory_.inputs.initial(memory, index); }
  Cell load(const Access& access) {
    address_ = machine_.address_of(id_, access.memory, access.place);
    const Site site = machine_.site_of(id_, copy.at);
    is_idle &= on_any_words_ ||
               (copy.at == machine_.threads_[id_].at && !memory_.read_would_show(site, address_));
    return memory_.peek(site, address_);
  }
  void modify(const Access& access, auto effect) {
    const Cell found = load(access);
    const auto [value, when, step] = effect(found);
    if (when == Cell()) return;
    const bool is_first = machine_.threads_[id_].last_write != copy.at;
    is_idle &=
        value == found && (on_any_words_ || !memory_.rewrite_would_show(id_, address_, is_first));
  }
  void store(const Access& /*access*/, Cell /*value*/) { is_idle = false; }
  static bool havoc(const step::Havoc& /*step*/, Cell /*when*/) { return false; }
  static bool fence(const step::Fence& step) { return !step.barrier; }
  static std::optional<bool> branch(const step::Jump& /*step*/, Cell test) {
    return test.is_word() ? std::optional(test.word() != 0) : std::nullopt;
  }

  exec::Thread<Cell> copy;
  bool is_idle = true;

 private:
  Machine& machine_;
  RunMemory& memory_;
  std::uint32_t id_;
  bool on_any_words_;
  Address address_{};
};

bool Machine::spins(std::uint32_t id, bool on_any_words) {
  const Thread& thread = threads_[id];
  const RoutinePlan& plan = plan_.of(id);
  if (!plan.steps[thread.at].in_loop) return false;

  Lookahead round(*this, id, on_any_words);
  exec::Interpreter interpreter(round, round, routine_of(id), round.copy);
  for (int steps = 0; steps < longest_wait_round; ++steps) {
    session_.spend(2);
    const exec::Pause pause = interpreter.step();
    const std::uint32_t next = round.copy.at;
    if (pause == exec::Pause::Blocked || !round.is_idle || next == plan.steps.size() ||
        !plan.steps[next].in_loop)
      return false;
    if (next != thread.at) continue;
    const std::vector<Slot>& live = plan.live.at(next);
    return std::all_of(live.begin(), live.end(),
                       [&](Slot slot) { return round.copy.slots[slot] == thread.slots[slot]; });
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
                plan_.may_race ? thread.last_write : 0, memory.shadow.order.hash(id)});
  for (const Slot slot : plan_.of(id).live.at(thread.at))
    hash = scramble({hash, thread.slots[slot].key()});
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
  session_.spend(2 * (threads_.size() + memory.shadow.size()) + finals_.size());
  std::vector<bool> gone(gatherings_.size());
  for (std::size_t group = 0; group < gone.size(); ++group)
    gone[group] = gatherings_[group].finished == plan_.groups[group].size();
  for (const Probe& probe : system_.probes) {
    const auto* word = std::get_if<WordProbe>(&probe);
    if (word != nullptr && system_.memories[word->memory].per_group) gone[word->group] = false;
  }
  std::uint64_t hash = scramble({memory.hash(gone), memory.saw_incoherent ? 1U : 0U});
  for (const Cell cell : finals_) hash = scramble({hash, cell.key()});
  for (std::uint32_t id = 0; id < threads_.size(); ++id)
    hash = scramble({hash, threads_[id].is_finished ? 0 : hash_of(id)});
  return hash;
}

}  // namespace shoal::explore
