#include "checker/axiomatic/encode/path.hpp"

#include <algorithm>
#include <iterator>

namespace shoal::symbolic {

void add_dependencies(Circuit& circuit, Dependencies& dependencies, const Dependencies& more,
                      Lit when) {
  auto at = dependencies.begin();
  for (const Dependency& dependency : more) {
    const Lit holds = circuit.both(dependency.when, when);
    if (holds == never) continue;
    while (at != dependencies.end() && at->read < dependency.read) ++at;
    if (at != dependencies.end() && at->read == dependency.read) {
      at->when = circuit.either(at->when, holds);
    } else {
      at = dependencies.insert(at, {dependency.read, holds});
    }
  }
}

void merge(Problem& problem, Path& path, const Path& other, const std::vector<Slot>& live) {
  Circuit& circuit = problem.circuit;
  const Lit is_other = other.guard;
  for (const Slot slot : live) {
    Held& held = path.slots[slot];
    const Held& theirs = other.slots[slot];
    held.term = problem.terms.choice(is_other, theirs.term, held.term);
    if (held.dependencies == theirs.dependencies) continue;
    for (Dependency& dependency : held.dependencies)
      dependency.when = circuit.both(dependency.when, ~is_other);
    add_dependencies(circuit, held.dependencies, theirs.dependencies, is_other);
  }

  if (path.barriers != other.barriers) {
    path.barriers.resize(std::max(path.barriers.size(), other.barriers.size()), never);
    for (std::size_t k = 0; k < path.barriers.size(); ++k) {
      const Lit theirs = k < other.barriers.size() ? other.barriers[k] : never;
      path.barriers[k] =
          circuit.either(circuit.both(path.barriers[k], ~is_other), circuit.both(theirs, is_other));
    }
  }

  std::vector<std::uint32_t> branches;
  std::set_union(path.branches.begin(), path.branches.end(), other.branches.begin(),
                 other.branches.end(), std::back_inserter(branches));
  path.branches = std::move(branches);
  path.guard = circuit.either(path.guard, other.guard);
}

}  // namespace shoal::symbolic
