// The `waits` reduction: a round that would change nothing is not run (Kokologiannakis, Ren and
// Vafeiadis, 2021).
#include <algorithm>

#include "checker/explore/machine.hpp"
#include "checker/explore/reduce/folds.hpp"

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
      : copy(machine.threads[id]),
        machine_(machine),
        memory_(machine.memory),
        id_(id),
        on_any_words_(on_any_words) {}

  static Cell constant(shoal::Value value) { return value; }
  static std::optional<Word> word(Cell cell) { return Inputs::word(cell); }
  Cell compute(Primitive primitive, Cell a, Cell b, Cell c) {
    return machine_.session.names.compute(primitive, a, b, c);
  }
  Cell arbitrary(const step::Arbitrary& step) { return memory_.inputs.arbitrary(step); }
  Cell freeze(const step::Freeze& /*step*/, Cell value, Cell /*address*/) {
    return is_idle = false, value;
  }

  static bool admits(const Access& access) {
    return access.when.is_word() && std::all_of(access.place.begin(), access.place.end(),
                                                [](Cell part) { return part.is_word(); });
  }
  Cell fetch(MemoryId memory, Cell index) { return memory_.inputs.initial(memory, index); }
  Cell load(const Access& access) {
    address_ = machine_.address_of(id_, access.memory, access.place);
    const Site site = machine_.site_of(id_, copy.at);
    is_idle &= on_any_words_ ||
               (copy.at == machine_.threads[id_].at && !memory_.read_would_show(site, address_));
    return memory_.peek(site, address_);
  }
  void modify(const Access& access, auto effect) {
    const Cell found = load(access);
    const Address address = address_;
    const auto [value, when, step] = effect(found);
    if (decided(when) == Cell()) return;
    const bool is_first = machine_.threads[id_].last_write != copy.at;
    is_idle &=
        value == found && (on_any_words_ || !memory_.rewrite_would_show(id_, address, is_first));
  }
  void store(const Access& /*access*/, Cell /*value*/) { is_idle = false; }
  static bool havoc(const step::Havoc& /*step*/, Cell /*when*/) { return false; }
  static void await_wave() {}
  static constexpr bool nests_atomics = true;
  static bool fence(const step::Fence& step) { return !step.barrier; }
  std::optional<bool> branch(const step::Jump& /*step*/, Cell test) {
    test = decided(test);
    return test.is_word() ? std::optional(test.word() != 0) : std::nullopt;
  }

  exec::Thread<Cell> copy;
  bool is_idle = true;

 private:
  Cell decided(Cell test) {
    return resolve(machine_.session.names, machine_.session.names.truth(test));
  }

  Machine& machine_;
  RunMemory& memory_;
  std::uint32_t id_;
  bool on_any_words_;
  Address address_{};
};

bool Machine::spins(std::uint32_t id, bool on_any_words) {
  const Thread& thread = threads[id];
  const RoutinePlan& routine = plan.of(id);
  if (!routine.steps[thread.at].in_loop) return false;

  Lookahead round(*this, id, on_any_words);
  exec::Interpreter interpreter(round, round, routine_of(id), round.copy);
  for (int steps = 0; steps < longest_wait_round; ++steps) {
    session.spend(2);
    const exec::Pause pause = interpreter.step();
    const std::uint32_t next = round.copy.at;
    if (pause == exec::Pause::Blocked || !round.is_idle || next == routine.steps.size() ||
        !routine.steps[next].in_loop)
      return false;
    if (next != thread.at) continue;
    const std::vector<Slot>& live = routine.live.at(next);
    return std::all_of(live.begin(), live.end(),
                       [&](Slot slot) { return round.copy.slots[slot] == thread.slots[slot]; });
  }
  return false;
}

}  // namespace shoal::explore
