// What all the runs of one check share, and what they learn from one another.
#pragma once

#include <set>
#include <string_view>

#include "checker/explore/conflicts.hpp"
#include "checker/explore/precedence.hpp"
#include "checker/explore/reduce/may_access.hpp"
#include "checker/explore/reduce/names.hpp"
#include "checker/support/budget.hpp"

namespace shoal::explore {

/// The ways in which invocations at one step may be taken to be alike. Each is tried until its side
/// condition fails.
struct Leeway {
  bool payloads = true;  // Their registers may differ.
  bool groups = true;    // Their groups may differ, though these have fences or barriers.
  bool pasts = true;     // They may have made accesses that no barrier has ordered.
};

/// Thrown once the session has learned that the search so far proves nothing, and how to do better.
struct Restart {};

struct Session {
  Session(const Plan& given, const Budget& limit, Progress* counters);

  /// Throws if the work or the time is used up.
  void spend(std::uint64_t amount) {
    const std::uint64_t before = std::exchange(work, work + amount);
    if (before / work_between_checks != work / work_between_checks) check_budget();
  }

  /// Takes away some leeway at a step, and starts the search again.
  [[noreturn]] void retreat(std::uint32_t step, bool Leeway::*which);
  /// The same for the payloads whose names are in a cell.
  [[noreturn]] void retreat(Cell named);
  /// The same at every step.
  [[noreturn]] void retreat(bool Leeway::*which);

  const Plan& plan;
  const Budget& budget;
  Progress* progress;
  Conflicts conflicts;
  term::Terms terms{};
  Precedence precedence{};
  Names names;
  std::optional<MayAccess> graph{};  // Made once something conflicts.

  std::vector<Leeway> leeway;  // For each step.
  std::unordered_map<std::uint64_t, std::uint32_t> payload_pools{};
  /// An access under a guard may be made in no execution, so a retreat forgets later conflicts.
  std::optional<Conflicts> conflicts_before_guards{};
  bool tries_value_sets;
  /// For `value-sets`, accesses that a flag orders may be taken to conflict. A proof can be the
  /// worse for that, so it is then tried again without.
  bool tries_messages = true;
  std::optional<Conflicts> conflicts_before_messages{};
  /// The words that a retry has taken to hold only two values, until one does not.
  std::unordered_map<WordIndex, std::array<Word, 2>> two_valued{};
  bool tries_two_values = true;
  /// Several members of one group make conflicting accesses, so barriers bear on their order.
  bool members_take_turns = false;

  /// A proof gives up where an undefined value is tested or written.
  bool needs_defined_values = false;

  std::set<std::string_view> reductions{};  // That the latest search has used.
  std::uint32_t blamed = none;              // The step that last stood in the way.
  std::uint64_t schedules = 0;              // That have run to their end.
  std::uint64_t work = 0;                   // About one for each step.
  std::uint64_t max_work = 0;

 private:
  static constexpr std::uint64_t work_between_checks = 1 << 16;

  void check_budget() const;
  [[noreturn]] void restart();
};

}  // namespace shoal::explore
