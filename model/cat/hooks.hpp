// What an engine may learn from a model other than its axioms.
#pragma once

#include <optional>

#include "model/cat/model.hpp"

namespace shoal::cat {

/// The relations that make values undefined. A model that lacks one does not have its effect.
struct Hooks {
  std::optional<NodeId> incoherent;         // 7.14.4: a load in it returns undefined.
  std::optional<NodeId> store_atomic_race;  // 7.14.2: a word in it is undefined.
  std::optional<NodeId> happens_before;     // With po, it tells which reads precede such a race.
};

Hooks find_hooks(const Model& model);

/// Whether a pair of the relation plainly stays in it when other events leave the execution.
bool is_pairwise(const Model& model, NodeId relation);

/// Whether some axiom plainly forbids each cycle of `rf`, `rmw` and dependencies.
bool forbids_thin_air(const Model& model);

}  // namespace shoal::cat
