// What each progress model owes to whom. This is the one place that says so.
//
// Invocations are the leaves of a tree of units. An SM5 test has groups, whose invocations are all
// owed if the group is. In a Vulkan test, the model picks among the children at every level.
#pragma once

#include <span>
#include <vector>

#include "checker/axiomatic/encode/circuit.hpp"
#include "model/results/termination.hpp"

namespace shoal::progress {

/// An invocation, or a unit, in the endless part of an execution.
struct Standing {
  symbolic::Lit has_started = symbolic::never;
  symbolic::Lit can_step = symbolic::never;
  symbolic::Lit steps = symbolic::never;  // Again and again.
};

class Units {
 public:
  explicit Units(const System& system);

  /// For each unit, where it is owed steps and can take one, but takes none. The root is always
  /// owed. Constants give constants.
  std::vector<symbolic::Lit> starved(Scheduler scheduler, std::vector<Standing> invocations,
                                     symbolic::Circuit& circuit) const;

  /// The invocations of each group, with the groups in the order of their numbers.
  [[nodiscard]] const std::vector<std::vector<std::uint32_t>>& groups() const { return groups_; }

 private:
  struct Unit {
    std::vector<std::uint32_t> children;  // In the order of their numbers.
    bool owes_all;
  };

  std::size_t leaves_;
  std::vector<Unit> inner_;  // These are numbered after the leaves, and each after its children.
  std::vector<std::vector<std::uint32_t>> groups_;
};

}  // namespace shoal::progress
