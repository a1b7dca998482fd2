#include "checker/progress/mover.hpp"

#include <algorithm>
#include <utility>

#include "checker/exec/words.hpp"

namespace shoal::progress {

/// The interpreter's values and memory. It lets one step through, and blocks the next that matters.
class Mover::Effects {
 public:
  using Value = shoal::Value;

  Effects(Mover& mover, std::uint32_t id, Thread& thread, Value found)
      : mover_(mover),
        slice_(mover.slice),
        id_(id),
        thread_(thread),
        found_(found),
        may_pass_(thread.next != Move::Start && thread.next != Move::Fork &&
                  thread.next != Move::Wave),
        may_loop_(!mover.stops_at_each_loop && thread.next != Move::Wave) {}

  static Value constant(Value value) { return value; }
  static Value compute(Primitive primitive, Value a, Value b, Value c) {
    return shoal::compute(primitive, a, b, c);
  }
  static std::optional<Word> word(Value value) {
    return value.defined() ? std::optional(value.word()) : std::nullopt;
  }
  Value arbitrary(const step::Arbitrary& step) {
    const Place<Word> place =
        step.common != 0 ? Place<Word>{0, 0, step.common} : Place<Word>{thread_.at, id_, 0};
    return mover_.initial({none, 0, place}, role().is_used);
  }
  Value freeze(const step::Freeze& /*step*/, Value /*value*/, Value /*address*/) {
    if (!mover_.inputs_) return Value::undefined();
    if (role().is_used) mover_.chose_address = mover_.met_undefined = true;
    return 0;
  }
  Value fetch(MemoryId memory, Value index) {
    return index.defined() ? mover_.initial({memory, 0, {index.word()}}, role().is_used) : index;
  }

  void refine(exec::Access<Value>& access, bool /*is_store*/) const {
    if (!access.when.defined() && thread_.way) access.when = *thread_.way ? 1 : 0;
  }

  bool admits(const exec::Access<Value>& access) {
    const Routine& routine = slice_.routine_of(id_);
    const bool is_store = std::holds_alternative<step::Write>(routine.steps[thread_.at].action);
    const bool is_atomic = !is_store && access.tags.has(Tag::Atomic) &&
                           exec::update_after(routine, thread_.at) != nullptr;
    is_move_ = false;
    if (slice_.unseen[access.memory] || !(is_store || is_atomic || role().is_used)) return true;
    if (!access.when.defined()) return stop(Move::Fork);
    locate(access);
    if (!slice_.is_written[access.memory]) return true;
    is_move_ = true;
    return pass(is_store ? Move::Store : is_atomic ? Move::Atomic : Move::Load);
  }

  Value load(const exec::Access<Value>& access) {
    if (is_move_) return found_;
    if (slice_.unseen[access.memory] || !role().is_used) return 0;
    return thread_.is_word_known ? mover_.initial(thread_.word, true) : Value::undefined();
  }
  void store(const exec::Access<Value>& /*access*/, Value value) {
    if (is_move_) written = value;
  }
  template <class Effect>
  void modify(const exec::Access<Value>& /*access*/, Effect effect) {
    if (is_move_ && std::get<step::Read>(slice_.routine_of(id_).steps[thread_.at].action).high_part)
      throw OutOfReach("a branch depends on an atomic on 64 bits");
    const exec::Modification<Value> change = effect(found_);
    if (!is_move_ || change.when == Value(0)) return;
    written = change.when.defined() ? change.value : Value::undefined();
  }

  bool havoc(const step::Havoc& step, Value when) {
    if (slice_.unseen[step.memory]) return true;
    if (!when.defined() && !thread_.way) return stop(Move::Fork);
    if (!when.defined() && !thread_.way.value()) return true;
    thread_.word = {step.memory, copy_of(step.memory), {}};
    return pass(Move::Havoc);
  }
  bool fence(const step::Fence& step) {
    return (!step.barrier && step.meeting == 0) || pass(Move::Barrier);
  }
  std::optional<bool> branch(const step::Jump& step, Value test) {
    if (!test.defined() && !thread_.way) return stop(Move::Fork), std::nullopt;
    const bool is_taken = test.defined() ? test.word() != 0 : thread_.way.value();
    if (!is_taken || step.target > thread_.at) return is_taken;
    if (!std::exchange(may_loop_, false) && !may_pass_) return stop(Move::Loop), std::nullopt;
    may_pass_ = false;
    return true;
  }

  void await_wave() { stop(Move::Wave); }
  static constexpr bool nests_atomics = true;

  std::optional<Value> written;

 private:
  [[nodiscard]] const StepRole& role() const { return slice_.role(id_, thread_.at); }
  [[nodiscard]] std::uint32_t copy_of(MemoryId memory) const {
    return slice_.system.memories[memory].per_group ? slice_.system.invocations[id_].group : 0;
  }
  bool stop(Move next) {
    thread_.next = next;
    mover_.met_undefined |= next == Move::Fork;
    return false;
  }
  bool pass(Move move) { return std::exchange(may_pass_, false) || stop(move); }

  void locate(const exec::Access<Value>& access) {
    const auto& [x, y, z] = access.place;
    thread_.is_word_known = x.defined() && y.defined() && z.defined();
    thread_.word = {access.memory, copy_of(access.memory), exec::words_of(access.place)};
    const auto& components = slice_.system.memories[access.memory].other_components;
    if (components && access.reference != 0)
      thread_.word.memory = *components + access.reference - 1;
  }

  Mover& mover_;
  const Slice& slice_;
  std::uint32_t id_;
  Thread& thread_;
  Value found_;
  bool may_pass_;
  bool may_loop_;
  bool is_move_ = false;  // Of the access that was last admitted.
};

std::optional<Value> Mover::move(std::uint32_t id, Thread& thread, Value found) {
  SHOAL_ASSERT(thread.next != Move::End);
  Effects effects(*this, id, thread, found);
  exec::Interpreter interpreter(effects, effects, slice.routine_of(id), thread);
  if (thread.next == Move::Start) {
    interpreter.start(slice.system.invocations[id]);
    std::fill_n(thread.slots.begin(), hidden_ids, Value::undefined());
  }
  if (thread.next == Move::Fork) thread.way = found != Value(0);
  exec::Pause pause = interpreter.step();
  for (; pause != exec::Pause::Blocked && pause != exec::Pause::Ended; pause = interpreter.step())
    thread.way.reset();
  constexpr std::uint64_t steps_to_make_a_move = 10;
  spend(steps_to_make_a_move + interpreter.steps() + thread.slots.size() / 8);
  if (pause == exec::Pause::Ended) thread = {{{}, thread.at}, Move::End};
  return effects.written;
}

Value Mover::initial(const Address& word, bool is_used) {
  if (word.memory != none) {
    const Memory& memory = slice.system.memories[word.memory];
    const Value value = memory.initial(word.place[0]);
    if (!memory.contents.is_any(word.place[0]) && (value.defined() || memory.per_group))
      return value;
  }
  if (!inputs_) return Value::undefined();
  const Word value = inputs_(word);
  if (is_used) inputs_read.emplace(word, value);
  return value;
}

std::uint64_t Mover::hash(std::uint32_t id, const Thread& thread) const {
  const auto way = thread.way ? 1U + (*thread.way ? 1U : 0U) : 0U;
  std::uint64_t hash = scramble({thread.at, static_cast<unsigned>(thread.next), way});
  if (thread.slots.empty()) return hash;
  for (const Slot slot : slice.role(id, thread.at).live)
    hash = mix(hash + 1, thread.slots[slot].key());
  return mix(hash, hash >> 32);
}

void Mover::spend(std::uint64_t steps) {
  constexpr std::uint64_t batch = 8192;
  unspent_ += steps;
  if (unspent_ < batch) return;
  budget_.check();
  budget_.spend(std::exchange(unspent_, 0));
}

}  // namespace shoal::progress
