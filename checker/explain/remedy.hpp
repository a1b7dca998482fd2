// Which fences would rule an execution out.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/explain/run.hpp"
#include "model/ir/program.hpp"

namespace shoal::explaining {

/// Two accesses in program order.
using Pair = std::pair<EventId, EventId>;

struct Remedy {
  std::string fence;        // As the dialect spells it.
  std::vector<Pair> pairs;  // It goes between the two of each.
  bool needs_coherence;     // The UAVs must also be declared _glc.
  std::string axiom;        // What the execution then breaks.
};

/// The weakest fence, between the fewest of these pairs, with which the model forbids the run.
std::optional<Remedy> find_remedy(const Run& run, const std::vector<Pair>& pairs,
                                  const cat::Model& model, Dialect dialect);

}  // namespace shoal::explaining
