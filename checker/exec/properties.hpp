// What the engines that run a test may assume of a model. They never evaluate one: their clocks
// follow the relations of the shipped models. So this tests, by structure and not by name, that a
// model is made of those, and lists what it adds.
#pragma once

#include <string>
#include <vector>

#include "model/cat/model.hpp"

namespace shoal::exec {

/// What a model does about one relation that makes values undefined.
struct Hazard {
  bool poisons = false;
  std::vector<std::string> flags{};

  [[nodiscard]] bool matters() const { return poisons || !flags.empty(); }
};

/// A default one orders as `d3d11` does, and has no hazards.
struct ModelProperties {
  /// Every execution is an interleaving. Otherwise syncs order as release and acquire fences do, or
  /// more.
  bool sequential = false;
  /// The syncs of one scope fall into one order, as in `d3d11`.
  bool orders_fences = false;
  Hazard incoherent{};
  Hazard race{};
  /// No run looks for these flags.
  std::vector<std::string> other_flags{};
  /// With none, every interleaving is allowed. With any, what holds of all runs still holds of all
  /// executions, but a run may be no execution.
  std::vector<std::string> other_axioms{};
  /// A fence may only acquire or only release, and a memory may be unordered, as Vulkan's tags say.
  bool heeds_vulkan_tags = false;
};

/// Throws OutOfReach, saying what the model lacks.
ModelProperties properties_of(const cat::Model& model);

}  // namespace shoal::exec
