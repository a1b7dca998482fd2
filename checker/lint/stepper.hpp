// Takes one invocation of a run through its steps: the values and the memory of the interpreter.
#pragma once

#include <vector>

#include "checker/exec/interpreter.hpp"
#include "checker/lint/memory.hpp"
#include "checker/lint/run.hpp"

namespace shoal::lint {

/// Its slots are empty before the start and after the end.
struct Thread : exec::Thread<Datum> {
  enum class State : std::uint8_t { Ready, AtBarrier, AtWave, Ended };

  std::uint32_t number = 0;  // Among those that run.
  State state = State::Ready;
  std::uint32_t instruction = 0;  // The latest.
  /// For each loop that it is in and has gone round: the step after that loop, and how often.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> rounds{};
};

class Stepper {
 public:
  Stepper(const Subject& subject, const Trial& trial, RunMemory& memory, Run& run, Pace& pace)
      : subject_(subject), trial_(trial), memory_(memory), run_(run), pace_(pace) {}

  /// Runs a thread that is ready until the schedule gives another its turn.
  void take_turn(Thread& thread);

  /// Lets the active lanes of a wave go on, if none of it can run. Gives whether there were any.
  bool open_wave(std::span<Thread> lanes);

  [[nodiscard]] std::uint64_t steps() const { return steps_; }

  // The domain.
  using Value = Datum;
  static Datum constant(shoal::Value value) {
    return {value.word(), value.defined() ? Datum::defined : Datum::unexplained};
  }
  static std::optional<Word> word(Datum value) {
    return value.origin == Datum::defined ? std::optional(value.word) : std::nullopt;
  }
  Datum compute(Primitive primitive, Datum a, Datum b, Datum c) {
    if (primitive == Primitive::Select) return a.origin != Datum::defined ? a : a.word != 0 ? b : c;
    if ((a.origin | b.origin) != Datum::defined) return compute_undefined(primitive, a, b);
    return {shoal::compute(primitive, a.word, b.word)};
  }
  Datum arbitrary(const step::Arbitrary& step);
  Datum freeze(const step::Freeze& step, Datum value, Datum address);

  // The memory.
  static void refine(exec::Access<Datum>& access, bool is_store);
  Datum fetch(MemoryId memory, Datum index);
  Datum missed(const exec::Access<Datum>& access, Datum otherwise);
  Datum load(const exec::Access<Datum>& access);
  void store(const exec::Access<Datum>& access, Datum value);
  template <class Effect>
  void modify(const exec::Access<Datum>& access, Effect effect);
  bool havoc(const step::Havoc& step, Datum when);
  bool fence(const step::Fence& step);
  std::optional<bool> branch(const step::Jump& step, Datum test);
  void await_wave();
  static constexpr bool nests_atomics = true;

 private:
  [[nodiscard]] Party self() const { return memory_.party(thread_->instruction, thread_->number); }
  [[nodiscard]] Location address() const;
  Datum compute_undefined(Primitive primitive, Datum a, Datum b);
  Datum read(exec::WordId word, const exec::Access<Datum>& access);
  void write(exec::WordId word, MemoryId memory, Access kind, Datum value);
  Datum blame(Rule rule, const Location& word);
  Datum origin_for(const Fault& fault);
  Datum masked(Datum value);
  void use(Datum value);

  const Subject& subject_;
  const Trial& trial_;
  RunMemory& memory_;
  Run& run_;
  Pace& pace_;
  Thread* thread_ = nullptr;
  std::uint32_t rounds_left_ = 0;  // In this turn.
  OtherComponents others_{};       // Of the store that is under way.
  std::vector<Fault> undefined_loads_;
  std::uint64_t steps_ = 0;
};

}  // namespace shoal::lint
