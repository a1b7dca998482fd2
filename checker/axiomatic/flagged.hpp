// Which instructions are to blame for a flag of the form `flag ~empty RELATION`.
#pragma once

#include <string_view>
#include <utility>

#include "checker/support/budget.hpp"
#include "model/cat/model.hpp"
#include "model/ir/system.hpp"

namespace shoal {

/// An access by an invocation.
struct FlaggedEvent {
  std::uint32_t invocation;
  std::uint32_t instruction;
  Tags tags;
  MemoryId memory;
  std::optional<Place<Word>> place;  // If it is constant.
  std::uint32_t reference;
};

struct FlaggedPairs {
  /// One for each two instructions that some allowed execution has in the relation, either way.
  std::vector<std::pair<FlaggedEvent, FlaggedEvent>> pairs{};
  std::optional<std::uint32_t> loop_bound{};  // As in Outcome.
  bool diverges = false;                      // `check` would raise `divergence_flag`.
  bool has_execution = false;
};

/// Searches the executions that `check` counts. Throws Undecided.
FlaggedPairs find_flagged_pairs(const System& system, const cat::Model& model,
                                std::string_view flag, const Budget& budget);

}  // namespace shoal
