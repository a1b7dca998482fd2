// What happened in the run that settles a verdict, as far as it bears on one word of the final
// state.
#pragma once

#include <optional>
#include <vector>

#include "checker/exec/shadow.hpp"
#include "checker/support/options.hpp"
#include "model/cat/model.hpp"

namespace shoal::explore {

/// One access of a run.
struct Incident {
  std::uint32_t invocation = 0;
  std::uint32_t step = 0;  // In its routine.
  exec::Address address{};
  std::optional<Value> found{};
  std::optional<Value> written{};
  bool is_stale = false;    // It found an older value than the word's latest.
  std::uint32_t times = 1;  // It happened this often in a row.
};

struct Story {
  NameId name;
  Value value;
  std::optional<Value> otherwise;     // Its value in a run that does not settle the verdict.
  std::vector<Incident> incidents{};  // In the order of the run.
  std::size_t skipped = 0;            // From the middle of those.
  std::size_t left_out = 0;           // Accesses to that word by others.
  std::vector<std::uint32_t>
      absent{};  // Those that write the word in that other run, and not in this.
};

/// Gives nothing if the witness search finds no run, or if no word is to blame.
std::optional<Story> story_of_witness(const System& system, const cat::Model& model,
                                      const CheckOptions& options);

}  // namespace shoal::explore
