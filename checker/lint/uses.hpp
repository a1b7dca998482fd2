// When the undefined value of a load does harm: what a run sees of that, for every input at once.
#pragma once

#include "checker/lint/candidates.hpp"

namespace shoal::lint {

/// Masks, for the invocation of the trace.
class Uses {
 public:
  /// The key is that of an undefined load.
  Uses(const Subject& subject, Trace& trace, const FaultKey& key, const Budget& budget);

  TermId loaded = Terms::no;     // It loads an undefined value,
  TermId used = Terms::no;       // which gets to a UAV, a branch or the address of a write,
  TermId handed_on = Terms::no;  // or to shared memory.
  /// A variable in the last two: whether what it loads from there was handed on by anyone.
  TermId relayed = Terms::no;
  bool exact = true;  // Otherwise they may hold where the value is defined.

  // What `retrace` asks and tells. A taint is the mask for a value being undefined by the fault of
  // this load, and `when` is that for the step being taken.

  [[nodiscard]] bool is_load(std::uint32_t instruction) const { return instruction == key_.first; }
  /// The taint of an undefined constant.
  [[nodiscard]] TermId of_constant(std::uint32_t instruction) const {
    return key_.rule == Rule::OutOfBoundsLoad && is_load(instruction) ? Terms::yes : Terms::no;
  }
  /// The taint of the word that a Read finds, given that of its `otherwise`.
  TermId read(TermId when, std::uint32_t instruction, MemoryId memory, TermId happens,
              TermId otherwise);
  void write(TermId when, MemoryId memory, TermId taint);
  void use(TermId when, TermId taint) { add(used, when, taint); }

 private:
  void add(TermId& to, TermId when, TermId mask) {
    to = terms_.either(to, terms_.both(when, mask));
  }

  const Subject& subject_;
  Terms& terms_;
  FaultKey key_;
  Unwritten unwritten_;
  std::size_t reads_ = 0;
  std::set<MemoryId> holders_;  // Shared memories that the value may have been stored in.
};

}  // namespace shoal::lint
