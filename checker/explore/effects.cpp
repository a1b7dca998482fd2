// What one invocation's steps do to a Machine.
#include <bit>

#include "checker/exec/waves.hpp"
#include "checker/explore/machine.hpp"
#include "checker/explore/reduce/folds.hpp"
#include "checker/explore/reduce/tickets.hpp"
#include "checker/explore/reduce/transactions.hpp"

namespace shoal::explore {
namespace {

constexpr std::uint32_t laps_before_suspicion = 16;
constexpr std::uint32_t max_laps = 1 << 22;
constexpr std::uint32_t max_summed_up = 1 << 12;

/// Whether a test that must be a word passes.
bool passes(Cell test) {
  if (!Inputs::concrete(test).defined()) throw OutOfReach("whether an access happens is undefined");
  return test.word() != 0;
}

}  // namespace

class Machine::Effects {
 public:
  using Value = Cell;
  using Access = exec::Access<Cell>;

  Effects(Machine& machine, std::uint32_t id)
      : machine_(machine),
        session_(machine.session),
        names_(session_.names),
        memory_(machine.memory),
        tickets_(machine.tickets),
        id_(id),
        thread_(machine.threads[id]) {}

  static Cell constant(shoal::Value value) { return value; }
  static std::optional<Word> word(Cell cell) { return Inputs::word(cell); }
  Cell compute(Primitive primitive, Cell a, Cell b, Cell c) {
    return a.is_term() ? names_.compute(primitive, a, b, c)
                       : memory_.inputs.compute(primitive, a, b, c);
  }
  Cell arbitrary(const step::Arbitrary& step) { return memory_.inputs.arbitrary(step); }
  Cell freeze(const step::Freeze& step, Cell value, Cell address) {
    if (!names_.is_total(address)) require_no_guard();
    if (!names_.has_names(address)) return memory_.inputs.freeze(step, value, address);
    if (names_.is_total(address)) return value;
    const Cell pinned = pin(address);
    return pinned.is_word() ? value : memory_.inputs.freeze(step, value, pinned);
  }

  /// Afterwards only the first part of an address has names, and only where a reduction follows
  /// them.
  void refine(Access& access, bool is_store) {
    auto& [index, second, third] = access.place;
    if (!access.when.is_term() && !index.is_term() && !second.is_term() && !third.is_term()) return;
    if (is_store && machine_.plan.unseen[access.memory] && machine_.trial_ == nullptr) {
      access.when = Cell();
      return;
    }
    second = pin(second);
    third = pin(third);
    if (names_.has_names(index) && is_table(access.memory)) return;
    if (tickets_ == nullptr || !names_.only_draw(index)) index = resolve(names_, index);
    if (tickets_ == nullptr && is_store && Parties::is_own(machine_, id_, index)) return;
    access.when = pin(names_.truth(access.when));
    if (tickets_ == nullptr && access.when != Cell()) index = pin(index);
  }

  bool admits(const Access& access) {
    if (names_.has_names(access.place[0]) ? !is_table(access.memory) : !is_coherent(access.memory))
      require_no_guard();
    if (names_.has_names(access.place[0])) return true;
    passes(access.when);
    if (machine_.transactions != nullptr && takes_transaction(access)) return false;
    // A spin never sees the write that it conflicts with, unless it lets others run.
    if (thread_.laps >= laps_before_suspicion && std::has_single_bit(thread_.laps) &&
        machine_.spins(id_, true)) {
      if (tickets_ != nullptr) throw OutOfReach("an invocation waits");
      machine_.conflicts_.mark(site().step);
    }
    return may_go(access.memory, access.place);
  }

  Cell fetch(MemoryId memory, Cell index) { return memory_.inputs.initial(memory, index); }

  Cell load(const Access& access) {
    const Cell index = access.place[0];
    if (!names_.has_names(index))
      return memory_.read(site(), touch(access, false), thread_.reads++);
    if (is_table(access.memory)) return fetch(access.memory, index);
    const WordId word = slot_of(access);
    tickets_->slots.load(site(), word, index);
    return memory_.read(site(), word, thread_.reads++);
  }

  void store(const Access& access, Cell value) {
    note_use(value);
    if (!names_.has_names(access.place[0])) {
      const WordId word = touch(access, true);
      memory_.store(site(), word, written(word, value));
    } else if (tickets_ != nullptr) {
      tickets_->store(site(), slot_of(access), access.place[0], value);
    } else {
      ++thread_.accesses;
      Parties::defer(machine_, id_, access, value);
    }
  }

  void modify(const Access& access, auto given) {
    const auto effect = [&](Cell found) {
      const auto result = given(found);
      note_use(result.value);
      return result;
    };
    if (names_.has_names(access.place[0]))
      throw OutOfReach("the address of an atomic depends on a ticket");
    if (!machine_.conflicts_.steps[site().step]) require_no_guard();
    if (tickets_ != nullptr &&
        tickets_->draw(site(), word_at(access.memory, access.place), effect)) {
      return count_summed_up();
    }
    const WordId word = touch(access, true);
    const std::uint32_t number = thread_.reads++;
    const auto [value, when, step] = effect(memory_.read(site(), word, number));
    const bool is_open = machine_.trial_ != nullptr && !when.is_word();
    const bool writes = is_open ? memory_.inputs.draw() % 2 == 0 : passes(pin(names_.truth(when)));
    if (writes) thread_.last_write = thread_.at;
    memory_.update(site(), word, number,
                   writes ? std::optional(written(word, value)) : std::nullopt);
  }

  bool havoc(const step::Havoc& step, Cell when) {
    if ((when.is_term() && machine_.plan.unseen[step.memory]) || !passes(pin(names_.truth(when))))
      return true;
    require_no_guard();
    note_use(shoal::Value::undefined());
    const std::optional<Word> size = machine_.plan.system.memories[step.memory].size;
    if (!size) throw OutOfReach("an access makes undefined a view that has no size");
    // Its writes are not ordered among themselves, which one step of a run cannot show.
    if (machine_.trial_ == nullptr && session_.conflicts.steps[site().step])
      throw OutOfReach("an access out of bounds races with others");
    if (!may_go(step.memory, {})) return false;
    for (Word index = 0; index < *size; ++index) {
      session_.spend(4);
      store({step.memory, {shoal::Value(index)}, when, step.tags, 0}, shoal::Value::undefined());
    }
    return true;
  }

  bool fence(const step::Fence& step) {
    require_no_guard();
    if (thread_.in_phase && !step.barrier) return true;
    thread_.trail.pass(step.tags);
    if (step.barrier) {
      machine_.arrive(id_);
    } else {
      memory_.fence({&id_, 1}, step.tags, false);
    }
    return !step.barrier;
  }

  void await_wave() {
    thread_.at_wave = true;
    thread_.word = none;
    machine_.note_stop(id_);
  }
  static constexpr bool nests_atomics = true;

  std::optional<bool> branch(const step::Jump& step, Cell tested) {
    note_use(tested);
    tested = names_.truth(tested);
    if (tickets_ == nullptr) tested = resolve(names_, tested);
    if (names_.has_names(tested) && may_take_both_arms(step, tested)) {
      if (!session_.conflicts_before_guards) session_.conflicts_before_guards = session_.conflicts;
      thread_.arms.split(names_, thread_, tested, step.target);
      return false;
    }
    if (tested != Cell() && !(tested.is_word() && stays_in_round(step))) require_no_guard();
    const shoal::Value test = Inputs::concrete(pin(tested));
    if (!test.defined() && !thread_.permit) return machine_.park(id_, none), std::nullopt;
    const bool taken =
        test.defined() ? test.word() != 0 : *std::exchange(thread_.permit, std::nullopt);
    if (taken && step.target <= thread_.at && ++thread_.laps == max_laps)
      throw OutOfReach("a loop does not end within four million rounds");
    if (taken) machine_.plan.of(id_).count_rounds(thread_.rounds, thread_.at, step.target);
    return taken;
  }

 private:
  [[nodiscard]] Site site() const {
    Site here = machine_.site_of(id_);
    here.synchronizes = !thread_.in_phase && !thread_.arms.are_apart();
    return here;
  }

  /// If it does, the invocation has moved, and is run again from there.
  bool takes_transaction(const Access& first) {
    const auto make_store = [&](Access access, Cell value) {
      refine(access, true);
      if (access.when != Cell() && (names_.has_names(access.place[0]) || passes(access.when)))
        store(access, value);
    };
    if (!machine_.transactions->take(id_, machine_.address_of(id_, first.memory, first.place),
                                     make_store))
      return false;
    count_summed_up();
    machine_.ready_.push_back(id_);
    return true;
  }

  /// In such a run nobody else moves while an invocation polls, and each poll takes memory.
  void count_summed_up() {
    if (++thread_.summed_up == max_summed_up) throw OutOfReach("an invocation may wait");
  }

  /// A memory that nothing writes, so that a load is a function of its address.
  [[nodiscard]] bool is_table(MemoryId memory) const {
    return !machine_.plan.is_written[memory] && machine_.plan.system.memories[memory].size;
  }

  /// An equal cell with no names, for a branch or an address.
  Cell pin(Cell cell) {
    if (!names_.has_names(cell)) return cell;
    if (tickets_ != nullptr) return tickets_->pin(cell);
    cell = resolve(names_, cell);
    if (names_.has_names(cell)) session_.retreat(cell);
    return cell;
  }

  void note_use(Cell cell) {
    if (session_.needs_defined_values && !names_.is_total(cell))
      throw OutOfReach("an undefined value is used");
  }

  /// No load from it depends on which group wrote last.
  [[nodiscard]] bool is_coherent(MemoryId memory) const {
    return machine_.plan.system.memories[memory].per_group ||
           !machine_.plan.has_group_coherent_loads[memory];
  }

  /// Whether a jump goes forward, and leaves no loop whose rounds are counted.
  [[nodiscard]] bool stays_in_round(const step::Jump& step) const {
    const auto& loops = machine_.plan.of(id_).counted_loops;
    return step.target > thread_.at && std::none_of(loops.begin(), loops.end(), [&](auto loop) {
             return thread_.at <= loop.second && step.target > loop.second;
           });
  }

  bool may_take_both_arms(const step::Jump& step, Cell test) {
    return tickets_ == nullptr && !thread_.in_phase && thread_.member.party != none &&
           names_.is_total(test) && stays_in_round(step);
  }

  void require_no_guard() {
    if (thread_.arms.are_apart()) session_.retreat(thread_.arms.cause());
  }

  Cell written(WordId word, Cell value) {
    if (thread_.arms.are_apart())
      value = names_.compute(Primitive::Select, thread_.arms.guard(), value, memory_.values[word]);
    return thread_.member.party == none ? value : machine_.parties.commit(machine_, id_, value);
  }

  WordId word_at(MemoryId memory, const Place<Cell>& place) {
    return memory_.word_at(machine_.address_of(id_, memory, place));
  }
  WordId slot_of(const Access& access) {
    return word_at(access.memory,
                   {names_.representative(access.place[0]), access.place[1], access.place[2]});
  }

  bool may_go(MemoryId memory, const Place<Cell>& place) {
    return std::exchange(thread_.permit, std::nullopt) || tickets_ != nullptr ||
           !machine_.conflicts_.steps[site().step] || machine_.park(id_, word_at(memory, place));
  }

  /// Notes an access in all that keeps track of them, other than memory itself.
  WordId touch(const Access& access, bool may_write) {
    const WordId word = word_at(access.memory, access.place);
    const Site here = site();
    ++thread_.accesses;
    thread_.unpublished[space_of(memory_.shadow.memory_of(word))] = true;
    if (tickets_ != nullptr) tickets_->plain(here, word);
    if (!machine_.keeps_graph) return word;

    const bool is_hot = session_.conflicts.steps[here.step];
    machine_.parties.note_access(machine_, id_, word, may_write);
    if (!thread_.in_phase && (is_hot || may_write) && memory_.was_in_phase(word)) {
      session_.tries_value_sets = false;
      throw Restart{};
    }
    if (!is_hot) {
      machine_.note_touch(id_, word, may_write ? ColdAccess | ColdWrite : ColdAccess);
    } else if (!thread_.in_phase) {
      std::uint32_t& first = machine_.gatherings[machine_.group_of(id_)].conflicting_member;
      if (first == none) first = id_;
      if (first != id_ && machine_.plan.has_barriers &&
          !std::exchange(session_.members_take_turns, true))
        throw Restart{};
    }
    return word;
  }

  Machine& machine_;
  Session& session_;
  Names& names_;
  RunMemory& memory_;
  Tickets* tickets_;
  std::uint32_t id_;
  Thread& thread_;
};

void Machine::run_thread(std::uint32_t id) {
  Thread& thread = threads[id];
  Effects effects(*this, id);
  exec::Interpreter interpreter(effects, effects, routine_of(id), thread);
  if (thread.slots.empty()) {
    interpreter.start(plan.system.invocations[id]);
    thread.rounds.resize(plan.of(id).counted_loops.size());
  }
  session.spend(8 + memory.shadow.work() - std::exchange(shadow_work_, memory.shadow.work()));
  for (std::uint64_t counted = 0;;) {
    exec::Pause pause = exec::Pause::Local;
    while (pause == exec::Pause::Local) {
      pause = interpreter.step();
      if (thread.arms.are_apart()) thread.arms.converge(session.names, thread);
    }
    session.spend(interpreter.steps() - std::exchange(counted, interpreter.steps()));
    if (pause == exec::Pause::Ended) end_thread(id);
    if (pause == exec::Pause::Blocked || pause == exec::Pause::Ended) break;
  }
  if (plan.has_waves) try_wave(id, effects);
}

/// In a run the lanes wait for one another, though the model orders nothing by that. So for
/// `precedence`, they pass a barrier that fences no memory.
void Machine::try_wave(std::uint32_t id, Effects& values) {
  const Word size = plan.system.wave_sizes.front();
  const std::vector<std::uint32_t>& members = plan.groups[group_of(id)];
  const Word first = plan.system.invocations[id].member / size * size;
  const std::span<const std::uint32_t> lanes =
      std::span(members).subspan(first, std::min<std::size_t>(size, members.size() - first));
  const auto is_still = [&](std::uint32_t lane) {
    return threads[lane].at_wave || threads[lane].at_barrier || threads[lane].is_finished;
  };
  if (!std::all_of(lanes.rbegin(), lanes.rend(), is_still)) return;
  std::vector<exec::Thread<Cell>*> waiting;
  std::set<Precedence::Node> before;
  std::size_t trails = 0;
  for (const std::uint32_t lane : lanes) {
    waiting.push_back(threads[lane].at_wave ? &threads[lane] : nullptr);
    if (const Precedence::Node node = threads[lane].trail.node) before.insert(node), ++trails;
  }
  exec::take_wave_step(values, routine_of(id), waiting);
  session.spend(10 * lanes.size());
  for (std::size_t i = lanes.size(); i-- > 0;) {
    if (waiting[i] == nullptr) continue;
    Thread& thread = threads[lanes[i]];
    if (trails > (thread.trail.node != 0 ? 1U : 0U))
      thread.trail = {session.precedence.barrier(before, lanes.front(), ~thread.at, {})};
    thread.at_wave = false;
    ready_.push_back(lanes[i]);
  }
}

}  // namespace shoal::explore
