// A proof for invocations that wait for each other's results, as in a look-back or a ticket lock.
//
// One run that ends gives each invocation its *outputs*, which are its writes and barriers, and
// each word its history. Each invocation is then followed by itself, and a read may find any value
// of the history that barriers and coherence leave possible. If it makes the same outputs whatever
// it finds, and the writes to each word keep their order, then every execution is part of that run.
//
// Take an execution that hangs, and the first output of the run that it lacks. All earlier ones
// have been made, so the invocation that owes it comes to find only *late* values: those no older
// than in the run. If no cycle reads only late values, that invocation must have been starved. So
// the test ends under a fair scheduler, and under HSA if the run took the groups one by one.
//
// Groups that cannot tell each other apart until each draws a ticket may be renamed in the order
// of their draws. The starved one has then started, which gives OBE in place of HSA.
#include <algorithm>

#include "checker/progress/graph.hpp"
#include "checker/progress/runner.hpp"
#include "checker/progress/searches.hpp"

namespace shoal::progress {
namespace {

/// What to try where the plainest reading fails.
struct Reading {
  bool hides_data;  // What a load of a UAV finds is undefined, unless it steers a branch.
  bool
      passes_batons;  // Atomics on a word that a loop waits for have an order, though they commute.
  Slot hidden_ids = 0;  // As in Mover. Invocations that use their IDs only as data are then alike.
};

class ChainProof {
 public:
  ChainProof(const Inquiry& inquiry, Reading reading, const Budget& budget)
      : inquiry_(inquiry),
        slice_(inquiry.slice),
        system_(slice_.system),
        reading_(reading),
        mover_(slice_, {}, budget),
        outputs_(system_.invocations.size()) {
    mover_.hidden_ids = reading.hidden_ids;
  }

  /// Gives false if the first run does not end.
  bool prove() {
    if (!run_once()) return false;
    for (auto& [word, history] : histories_) classify(word, history);
    for (std::uint32_t id = 0; id < outputs_.size(); ++id) {
      if (!follow(id)) return true;
    }
    Answers& answers = inquiry_.answers;
    answers.ends_under(waits_ ? Scheduler::Fair : Scheduler::Unfair);
    if (!waits_across_groups_ || (is_in_order_ && !has_tickets_))
      answers.ends_under(Scheduler::Hsa);
    if (!waits_across_groups_ || (is_in_order_ && has_tickets_)) answers.ends_under(Scheduler::Obe);
    return true;
  }

 private:
  static constexpr std::uint32_t early = 1;  // The label of a read that finds no late value.

  using Epochs = std::array<std::uint32_t, 2>;  // Barriers that fenced UAVs, and shared memory.
  struct Output {
    std::uint64_t state;  // Of the invocation, before it.
    std::uint32_t time;
    Epochs epochs;
    std::uint32_t index = 0;  // In its word's history.
  };
  struct Write {
    Record record;
    std::uint32_t output;
    std::uint32_t time;
    std::uint32_t epoch;
  };
  struct History {
    std::vector<Write> writes{};
    bool is_read = false;
    bool is_awaited = false;
    bool is_sum = false;  // Those of its writes that no barrier orders commute.
    bool is_ticket = false;
  };
  struct State {
    Thread thread{};
    std::uint32_t made = 0;  // Outputs.
    /// A word at which it has seen the write that comes just before its own.
    const History* baton = nullptr;
  };
  using Emit = std::function<void(State, std::uint32_t)>;

  [[nodiscard]] std::uint32_t group_of(std::uint32_t id) const {
    return system_.invocations[id].group;
  }
  [[nodiscard]] std::size_t space_of(const Address& word) const {
    return system_.memories[word.memory].per_group ? 1 : 0;
  }

  [[nodiscard]] bool knows(Slot id) const {
    return id >= reading_.hidden_ids && slice_.is_live_at_start(id);
  }

  /// Any atomic of another group may make a load incoherent, even one that changes nothing.
  [[nodiscard]] bool hides(std::uint32_t id, const Thread& thread) const {
    const Memory& memory = system_.memories[thread.word.memory];
    return !memory.per_group &&
           ((reading_.hides_data && !slice_.role(id, thread.at).steers) ||
            (may_be_incoherent(thread.word) && slice_.has_atomics[thread.word.memory]));
  }
  [[nodiscard]] bool may_be_incoherent(const Address& word) const {
    const Memory& memory = system_.memories[word.memory];
    return inquiry_.assumed.poisons_incoherent() && !memory.per_group && !memory.tags.has(Tag::Glc);
  }

  bool run_once() {
    const MachineRules rules{
        inquiry_.assumed.poisons_incoherent(), nullptr,
        [&](std::uint32_t id, const Thread& thread) { return hides(id, thread); }};
    Runner runner(mover_, rules);
    std::vector<std::uint64_t> states;
    runner.before_move = [&](std::uint32_t id) {
      states.resize(runner.trace.size());
      states.push_back(mover_.hash(id, runner.machine.thread(id)));
    };
    Team all;
    for (const Team& group : inquiry_.units.groups()) {
      is_in_order_ = is_in_order_ && runner.run(group).empty();
      all.insert(all.end(), group.begin(), group.end());
    }
    runner.run(all);
    if (!runner.machine.is_finished()) return false;
    std::vector<Epochs> epochs(outputs_.size());
    for (std::uint32_t time = 0; time < runner.trace.size(); ++time) {
      const Record& record = runner.trace[time];
      if (record.move == Move::Havoc) return false;
      note(record, {states[time], time, epochs[record.invocation]}, epochs[record.invocation]);
    }
    // An end comes as soon as the invocation's last move, or the opening of its last barrier.
    std::vector<std::uint32_t> ends(outputs_.size());
    std::vector<std::uint32_t> openings(inquiry_.units.groups().size());
    for (std::uint32_t time = 0; time < runner.trace.size(); ++time) {
      const Record& record = runner.trace[time];
      ends[record.invocation] = time + 1;
      if (record.move == Move::Barrier) openings[group_of(record.invocation)] = time + 1;
    }
    for (std::uint32_t id = 0; id < outputs_.size(); ++id) {
      const bool ends_at_barrier =
          ends[id] != 0 && runner.trace[ends[id] - 1].move == Move::Barrier;
      outputs_[id].push_back({mover_.hash(id, runner.machine.thread(id)),
                              ends_at_barrier ? openings[group_of(id)] : ends[id], epochs[id]});
    }
    return true;
  }

  void note(const Record& record, Output output, Epochs& epochs) {
    const std::uint32_t id = record.invocation;
    const StepRole& role = slice_.role(id, record.step);
    if (record.move == Move::Barrier) {
      const Tags tags = std::get<step::Fence>(slice_.routine_of(id).steps[record.step].action).tags;
      const bool fences_all = inquiry_.assumed.is_sequential();
      // Columns may meet at barriers whose options differ.
      if (system_.is_dispatch && (fences_all || tags.has_any({Tag::UGlobal, Tag::UGroup})))
        ++epochs[0];
      if (system_.is_dispatch && (fences_all || tags.has(Tag::SyncG))) ++epochs[1];
      return outputs_[id].push_back(output);
    }
    if (record.move > Move::Atomic) return;
    if (record.move == Move::Load && hides(id, {{{}, record.step}, record.move, record.word}))
      return;
    History& history = histories_[record.word];
    history.is_read |= role.is_used;
    history.is_awaited |= role.steers && role.in_loop;
    if (record.move == Move::Load || (role.is_used && !record.changes())) return;
    output.index = static_cast<std::uint32_t>(history.writes.size());
    history.writes.push_back({record, static_cast<std::uint32_t>(outputs_[id].size()), output.time,
                              output.epochs[space_of(record.word)]});
    outputs_[id].push_back(output);
  }

  [[nodiscard]] const step::Update* blind_update(const Record& record) const {
    if (record.move != Move::Atomic || slice_.role(record.invocation, record.step).is_used)
      return nullptr;
    return exec::update_after(slice_.routine_of(record.invocation), record.step);
  }

  void classify(const Address& word, History& history) {
    const std::vector<Write>& writes = history.writes;
    bool commutes = true;
    bool all_commute = true;
    bool in_one_group = true;
    bool by_one = true;
    for (std::size_t i = 1; i < writes.size(); ++i) {
      const step::Update* a = blind_update(writes[i - 1].record);
      const step::Update* b = blind_update(writes[i].record);
      const bool pair_commutes =
          a != nullptr && b != nullptr && a->family != 0 && a->family == b->family;
      all_commute &= pair_commutes;
      commutes &= pair_commutes || writes[i - 1].epoch < writes[i].epoch;
      in_one_group &=
          group_of(writes[i].record.invocation) == group_of(writes[0].record.invocation);
      by_one &= writes[i].record.invocation == writes[0].record.invocation;
    }
    history.is_sum = !by_one && (in_one_group ? commutes : all_commute) &&
                     !(reading_.passes_batons && history.is_awaited);
    if (by_one || history.is_sum || has_tickets_ || space_of(word) != 0) return;
    has_tickets_ = history.is_ticket = is_drawn_in_order(writes);
  }

  [[nodiscard]] bool is_drawn_in_order(const std::vector<Write>& writes) const {
    if (!system_.is_dispatch || knows(group_slot)) return false;
    bool by_groups = writes.size() == inquiry_.units.groups().size();
    bool by_each = writes.size() == outputs_.size() && !slice_.has_barriers && !knows(member_slot);
    for (MemoryId id = 0; id < system_.memories.size(); ++id) {
      const Address word{id};
      by_each &= slice_.unseen[id] ||
                 (space_of(word) == 0 && (slice_.has_atomics[id] || !may_be_incoherent(word)));
    }
    for (std::uint32_t i = 0; i < writes.size(); ++i) {
      const Record& record = writes[i].record;
      if (record.move != Move::Atomic || !slice_.role(record.invocation, record.step).is_used)
        return false;
      by_groups &= group_of(record.invocation) == i;
      by_each &= record.invocation == i;
    }
    return by_groups || by_each;
  }

  bool follow(std::uint32_t id) {
    State first;
    mover_.move(id, first.thread);
    bool holds = true;
    reads_other_groups_ = false;
    const auto hash = [&](const State& state) {
      return scramble({mover_.hash(id, state.thread), state.made,
                       state.baton == nullptr ? 0 : state.baton->writes[0].time + 1});
    };
    const Graph graph = reachable_from(std::move(first), hash, [&](const State& state, auto emit) {
      mover_.spend(30);
      holds = holds && expand(id, state, emit);
    });
    if (!holds) return false;
    if (!has_cycle(graph)) return true;
    waits_ = true;
    waits_across_groups_ |= reads_other_groups_;
    return !has_cycle(graph, early);
  }

  bool expand(std::uint32_t id, const State& state, const Emit& emit) {
    const Thread& thread = state.thread;
    const Output& output = outputs_[id][state.made];
    const bool is_output = mover_.hash(id, thread) == output.state;
    const auto go_on = [&](Value found) {
      State next = state;
      mover_.move(id, next.thread, found);
      next.made += is_output ? 1 : 0;
      emit(std::move(next), 0);
      return true;
    };
    switch (thread.next) {
      case Move::Fork: return go_on(0) && go_on(1);
      case Move::Loop: return go_on(0);
      case Move::End: return is_output;
      case Move::Barrier: return is_output && go_on(0);
      case Move::Load:
        if (!thread.is_word_known || hides(id, thread)) return go_on(Value::undefined());
        return read(id, state, emit);
      case Move::Atomic:
        if (!is_output) return thread.is_word_known && read(id, state, emit);
        [[fallthrough]];
      case Move::Store: {
        if (!is_output) return false;
        const History& history = histories_.at(thread.word);
        return keeps_its_place(id, state, history) &&
               go_on(history.writes[output.index].record.found);
      }
      default: return false;
    }
  }

  /// Whether a write is before (-1) or after (1) what an invocation does next, or neither (0).
  [[nodiscard]] int order_of(const Write& write, std::uint32_t id, const State& state,
                             bool counts_program_order) const {
    const std::uint32_t writer = write.record.invocation;
    if (writer == id && counts_program_order) return write.output < state.made ? -1 : 1;
    if (group_of(writer) != group_of(id)) return 0;
    const std::uint32_t epoch = outputs_[id][state.made].epochs[space_of(write.record.word)];
    return write.epoch < epoch ? -1 : write.epoch > epoch ? 1 : 0;
  }

  [[nodiscard]] bool keeps_its_place(std::uint32_t id, const State& state,
                                     const History& history) const {
    const std::uint32_t index = outputs_[id][state.made].index;
    return index == 0 || !history.is_read || history.is_sum || history.is_ticket ||
           state.baton == &history || order_of(history.writes[index - 1], id, state, true) < 0;
  }

  /// Whether the word has the same values in whatever order these writes come.
  [[nodiscard]] bool is_count(std::span<const Write> writes) const {
    const auto step_of = [](const Record& record) {
      return compute(Primitive::Subtract, record.written.value_or(record.found), record.found);
    };
    return std::all_of(writes.begin(), writes.end(), [&](const Write& write) {
      const Record& record = write.record;
      const auto* add = std::get_if<step::Compute>(
          &slice_.routine_of(record.invocation).steps[record.step + 1].action);
      return blind_update(record) != nullptr && add != nullptr &&
             add->primitive == Primitive::Add && step_of(record) == step_of(writes[0].record);
    });
  }

  /// The word may be as it was after from `least` to `most` of its writes. From `late` on, no
  /// earlier than in the run.
  struct Range {
    std::size_t least = 0;
    std::size_t most = 0;
    std::size_t late = 0;
  };

  [[nodiscard]] Range range_of(std::uint32_t id, const State& state, const History& history) const {
    Range range;
    for (const Write& write : history.writes) {
      const int order = order_of(write, id, state, !history.is_sum);
      if (order > 0) break;
      ++range.most;
      if (order < 0) range.least = range.most;
      if (write.time < outputs_[id][state.made].time) range.late = range.most;
    }
    return range;
  }

  bool read(std::uint32_t id, const State& state, const Emit& emit) {
    const Address word = state.thread.word;
    const History& history = histories_[word];
    const std::span writes(history.writes);
    mover_.spend(writes.size());
    const auto [least, most, late] = range_of(id, state, history);
    const auto racing = writes.subspan(least, most - least);
    const auto by_another = [&](const Write& write) {
      return write.record.invocation != writes[0].record.invocation;
    };
    const auto is_foreign = [&](const Write& write) {
      return group_of(write.record.invocation) != group_of(id);
    };
    const auto is_store = [](const Write& write) { return write.record.move == Move::Store; };
    if ((!history.is_read && std::any_of(writes.begin(), writes.end(), by_another)) ||
        (history.is_sum && !is_count(racing)) ||
        (space_of(word) == 1 && std::any_of(racing.begin(), racing.end(), is_store)))
      return false;
    const bool has_foreign = std::any_of(writes.begin(), writes.end(), is_foreign);
    reads_other_groups_ |= has_foreign;
    const bool is_undefined =
        state.thread.next == Move::Load && has_foreign && may_be_incoherent(word);
    for (std::size_t count = least; count <= most; ++count) {
      const Record* last = count == 0 ? nullptr : &writes[count - 1].record;
      const Value found = is_undefined      ? Value::undefined()
                          : last == nullptr ? mover_.initial(word, false)
                                            : last->written.value_or(last->found);
      State next = state;
      if (mover_.move(id, next.thread, found).value_or(found) != found) return false;
      if (count == most && count != least && !history.is_sum && !is_undefined &&
          count < writes.size() && writes[count].record.invocation == id)
        next.baton = &history;
      emit(std::move(next), count < late ? early : 0);
    }
    return true;
  }

  const Inquiry& inquiry_;
  const Slice& slice_;
  const System& system_;
  Reading reading_;
  Mover mover_;
  std::vector<std::vector<Output>> outputs_;  // Of each invocation. The last is its end.
  std::map<Address, History> histories_;
  bool is_in_order_ = true;
  bool has_tickets_ = false;
  bool waits_ = false;
  bool waits_across_groups_ = false;
  bool reads_other_groups_ = false;  // The invocation that is being followed does.
};

}  // namespace

void prove_by_chains(const Inquiry& inquiry, const Budget& budget) {
  if (!inquiry.assumed.direct3d) return;
  constexpr auto readings = std::to_array<Reading>({{false, false},
                                                    {false, true},
                                                    {true, false},
                                                    {true, true},
                                                    {true, false, member_slot},
                                                    {true, true, member_slot},
                                                    {true, true, member_slot + 1}});
  for (const Reading reading : readings) {
    if (inquiry.answers.is_complete()) return;
    if (!ChainProof(inquiry, reading, budget).prove() && !reading.hides_data) return;
  }
}

}  // namespace shoal::progress
