// The indices that may be used on an Append UAV (22.17.17): those that imm_atomic_alloc or
// imm_atomic_consume has returned to the invocation. Any other reaches some unknown record.
//
// Compiled HLSL uses the returned register itself, which costs no step. Other code is lowered a
// second time, with steps that remember the latest results and compare each index with them.
#pragma once

#include <map>
#include <vector>

#include "model/sm5/lower/emitter.hpp"
#include "model/sm5/test.hpp"

namespace shoal::lowering {

/// The structured UAVs with no `_opc` whose counter the test uses.
std::vector<MemoryId> views_with_tickets(const Test& test);

class Tickets {
 public:
  Tickets() = default;
  Tickets(std::vector<MemoryId> views, bool remembers)
      : views_(std::move(views)), remembers_(remembers) {}

  [[nodiscard]] bool guards(MemoryId view) const;
  /// Whether the code must be lowered again, with `remembers` set.
  [[nodiscard]] bool needs_memory() const { return needs_memory_; }

  /// A counter instruction on `view` has just set `result`.
  void note(Emitter& out, MemoryId view, const Operand& result);
  void forget(Slot overwritten) { held_.erase(overwritten); }
  /// Called for each instruction, to follow the control flow.
  void pass(spec::Form form);

  /// The record that an access reaches, given its index operand and the value of that.
  Expression place(Emitter& out, const View& declared, MemoryId view, const Operand& operand,
                   Expression index);

 private:
  struct Held {
    MemoryId view;
    unsigned depth;  // Of the blocks around the instruction that returned it.
  };
  /// Slots for an index, and for whether there is one yet.
  struct Entry {
    Slot index;
    Slot is_set;
  };
  struct History {
    std::vector<Entry> returned;  // The latest first.
    Entry foreign;                // The latest other index that was used,
    Slot reached;                 // and the record that it reached.
  };

  const History& history(Emitter& out, MemoryId view);

  std::vector<MemoryId> views_;
  bool remembers_ = false;
  bool needs_memory_ = false;
  unsigned depth_ = 0;
  std::map<Slot, Held> held_;  // Registers that hold a ticket on every path.
  std::map<MemoryId, History> histories_;
};

}  // namespace shoal::lowering
