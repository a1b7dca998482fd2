// This engine never evaluates a model. It works with clocks that follow the shipped models'
// relations, so it first tests, by structure and not by name, that a model is made of those.
#pragma once

#include <string>
#include <vector>

#include "model/cat/model.hpp"

namespace shoal::explore {

/// What a model does about one relation that makes values undefined.
struct Hazard {
  bool poisons = false;
  std::vector<std::string> flags{};

  [[nodiscard]] bool matters() const { return poisons || !flags.empty(); }
};

struct Promises {
  /// Every execution is an interleaving. Otherwise syncs order as release and acquire fences do, or
  /// more; either way, every interleaving is allowed.
  bool sequential = false;
  Hazard incoherent{};
  Hazard race{};
};

/// Throws OutOfReach, saying what the model lacks or adds.
Promises promises_of(const cat::Model& model);

}  // namespace shoal::explore
