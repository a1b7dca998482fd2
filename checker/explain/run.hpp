// One concrete execution, and how to find one that ends as a test asks.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "checker/support/budget.hpp"
#include "model/cat/evaluate.hpp"
#include "model/ir/system.hpp"
#include "model/results/outcome.hpp"

namespace shoal::explaining {

using EventId = std::uint32_t;

struct Instant {
  std::uint32_t invocation;
  std::uint32_t instruction;
};

struct Event {
  std::optional<std::uint32_t> invocation{};   // An initial write has none.
  std::optional<std::uint32_t> instruction{};  // Nor has the end of an invocation.
  std::optional<WordProbe> word{};             // A fence has none.
  Value value{};
  bool is_havoc = false;
};

struct Run {
  std::vector<Event> events;  // Invocation by invocation in program order, then initial writes.
  cat::Execution execution;
  std::vector<Value> state{};
  std::vector<InputWord> inputs{};
  bool diverges = false;  // Only part of a group reaches some barrier.

  [[nodiscard]] bool is(EventId event, Tag tag) const { return execution.events()[event].has(tag); }
  [[nodiscard]] EventId size() const { return static_cast<EventId>(events.size()); }
  /// The event that `relation` leads from to this one.
  [[nodiscard]] std::optional<EventId> before(BaseRelation relation, EventId event) const;
};

/// Which executions are wanted. The outcome asked about meets an `exists`, or breaks a `forall`.
enum class Goal : std::uint8_t {
  Surely,   // It has that outcome, whatever its undefined values stand for.
  Perhaps,  // It has that outcome, as `check` counts.
  Any,
};

struct Sought {
  std::optional<Run> run{};
  std::optional<std::uint32_t> loop_bound{};  // If there is none, but some loop was cut.
};

/// An execution that the model allows, with few rounds of its loops. Throws Undecided.
Sought seek(const System& system, const cat::Model& model, Goal goal, CheckOptions options,
            const Budget& budget);

}  // namespace shoal::explaining
