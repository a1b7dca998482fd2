// Works out from the evidence which value each invocation's atomic found.
#pragma once

#include "checker/judge/evidence.hpp"
#include "model/sm5/test.hpp"

namespace shoal::judging {

struct Tickets {
  std::vector<Word> found;  // For each invocation.
  /// If these tickets do not fit the evidence, none do. Otherwise they are a guess.
  bool are_forced = true;
};

/// The records of the memories in `rearranged` may have moved. Throws OutOfReach.
Tickets deduce_tickets(const Test& test, const System& system, Evidence& evidence,
                       const std::vector<MemoryId>& rearranged);

}  // namespace shoal::judging
