// Runs the steps of one invocation other than jumps, on terms, and records their events.
#pragma once

#include "checker/axiomatic/encode/path.hpp"

namespace shoal::symbolic {

class Stepper {
 public:
  /// Without `with_faults`, an undefined address only sets Problem::fault.
  Stepper(const System& system, std::uint32_t invocation, bool with_faults, Problem& problem,
          Events& events);

  /// Moves on to the next instruction in program order.
  void begin(std::uint32_t instruction);
  [[nodiscard]] std::uint32_t order() const { return order_; }

  TermId term(const Argument& argument);
  [[nodiscard]] const Dependencies& dependencies(const Argument& argument) const;

  void run(const step::Compute& step);
  void run(const step::Copy& step);
  void run(const step::Arbitrary& step);
  void run(const step::Pick& step);
  void run(const step::Put& step);
  void run(const step::Freeze& step);
  void run(const step::Fetch& step);
  void run(const step::Read& step);
  void run(const step::Write& step);
  void run(const step::Update& step);
  void run(const step::Havoc& step);
  void run(const step::Fence& step);

  Path path;
  Dependencies control;     // What the running of the current step depends on.
  std::uint64_t point = 0;  // See Barrier::point.

 private:
  Dependencies gather(std::initializer_list<Argument> arguments);
  Event event(Tags tags, Lit when);
  Event access(Tag kind, Tags tags, MemoryId memory, const Place<Argument>& place,
               const Argument& when);
  Lit test(const Argument& when, Lit guard);
  Lit equals(TermId index, Word element);
  TermId any_address(const step::Freeze& step);
  [[nodiscard]] std::uint32_t copy_of(MemoryId memory) const;

  const System& system_;
  std::uint32_t invocation_;
  bool with_faults_;
  Problem& problem_;
  Events& events_;
  std::uint32_t order_ = 0;
  std::uint32_t instruction_ = 0;
  EventId latest_read_ = nobody;
};

}  // namespace shoal::symbolic
