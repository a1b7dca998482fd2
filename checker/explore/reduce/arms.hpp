// Both arms of a branch on payloads, in one run (if-conversion: Allen, Kennedy, Porterfield and
// Warren, 1983). This is part of the `payloads` reduction.
//
// The arm at the earlier step goes first, under a *guard*: the term that says whether it is taken.
// A store under a guard writes either its value or the one that was there. Side condition: until
// the arms meet, they only go forward, pass no sync, and make only accesses that conflict with
// nothing, or the compare-exchange of a retry. Those accesses neither release nor acquire.
#pragma once

#include <vector>

#include "checker/exec/interpreter.hpp"
#include "checker/explore/reduce/names.hpp"

namespace shoal::explore {

class Arms {
 public:
  [[nodiscard]] bool are_apart() const { return !waiting_.empty(); }
  /// These two are only for while they are apart. The second is the test that parted them.
  [[nodiscard]] Cell guard() const { return guard_; }
  [[nodiscard]] Cell cause() const { return cause_; }

  /// The thread goes on where `taken`, a mask, is zero. The rest of it waits at `target`.
  void split(Names& names, const exec::Thread<Cell>& thread, Cell taken, std::uint32_t target);
  /// After each step: joins the arms that have met, and gives the thread to the earliest.
  void converge(Names& names, exec::Thread<Cell>& thread);
  /// Gives a number to the names of a draw that had none.
  void number(Names& names, std::uint32_t pool, std::uint32_t draw);

 private:
  struct Arm {
    exec::Thread<Cell> thread;
    Cell guard;
  };

  Cell guard_{};
  Cell cause_{};
  std::vector<Arm> waiting_;
};

}  // namespace shoal::explore
