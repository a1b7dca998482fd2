// The state of an invocation at one step, over all the ways of getting there.
#pragma once

#include <vector>

#include "checker/axiomatic/encode/events.hpp"

namespace shoal::symbolic {

struct Held {
  TermId term = Terms::zero;
  Dependencies dependencies{};
};

struct Path {
  Lit guard = always;
  std::vector<Held> slots{};
  std::vector<std::uint32_t> branches{};  // Those whose sides have not rejoined, sorted.
  BarrierCount barriers{always};
};

/// Adds `more` to `dependencies`, each only where `when` holds.
void add_dependencies(Circuit& circuit, Dependencies& dependencies, const Dependencies& more,
                      Lit when = always);

/// Makes `path` stand for `other` too. No execution takes both. Only the `live` slots are kept
/// right.
void merge(Problem& problem, Path& path, const Path& other, const std::vector<Slot>& live);

}  // namespace shoal::symbolic
