// Takes one invocation of a run through its steps.
#pragma once

#include <vector>

#include "checker/lint/run.hpp"
#include "checker/lint/shadow.hpp"

namespace shoal::lint {

struct Thread {
  enum class State : std::uint8_t { Ready, AtBarrier, Ended };

  std::uint32_t number = 0;  // Among those that run.
  State state = State::Ready;
  std::uint32_t next = 0;
  std::uint32_t instruction = 0;  // The latest.
  std::vector<Datum> slots{};     // Empty before the start and after the end.
  /// For each loop that it is in and has gone round: the step after that loop, and how often.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> rounds{};
};

class Stepper {
 public:
  Stepper(const Subject& subject, const Trial& trial, Shadow& shadow, Run& run, Pace& pace);

  /// Runs a thread that is ready until the schedule gives another its turn.
  void take_turn(Thread& thread);

  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  /// Of writes that gave a word another value.
  [[nodiscard]] std::uint64_t changes() const { return changes_; }

 private:
  void take(const step::Compute& step);
  void take(const step::Copy& step);
  void take(const step::Arbitrary& step);
  void take(const step::Pick& step);
  void take(const step::Put& step);
  void take(const step::Jump& step);
  void take(const step::Freeze& step);
  void take(const step::Fetch& step);
  void take(const step::Read& step);
  void take(const step::Write& step);
  void take(const step::Update& step);
  void take(const step::Havoc& step);
  void take(const step::Fence& step);

  [[nodiscard]] Datum get(const Argument& argument) const {
    return argument.slot ? thread_->slots[*argument.slot] : Datum::of(argument.value);
  }
  [[nodiscard]] Party self() const { return shadow_.party(thread_->instruction, thread_->number); }
  [[nodiscard]] Location address() const;
  Shadow::Cell* cell_at(MemoryId memory, const Place<Argument>& place, const Argument& when);
  void write(Shadow::Cell& cell, Access kind, Datum value);
  Datum blame(Rule rule, const Location& word);
  Datum origin_for(const Fault& fault);
  Datum masked(Datum value);
  [[nodiscard]] Datum fetch(const step::Read& step);
  void use(Datum value);

  const Subject& subject_;
  const Trial& trial_;
  Shadow& shadow_;
  Run& run_;
  Pace& pace_;
  Thread* thread_ = nullptr;
  std::uint32_t rounds_left_ = 0;    // In this turn.
  Shadow::Cell* updated_ = nullptr;  // By the atomic that is under way.
  Datum replaced_{};
  OtherComponents others_{};  // Of the store that is under way.
  std::vector<Fault> undefined_loads_;
  std::uint64_t steps_ = 0;
  std::uint64_t changes_ = 0;
};

}  // namespace shoal::lint
