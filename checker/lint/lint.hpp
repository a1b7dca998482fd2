// Finds the memory faults of a shader, with no condition to check. docs/lint.md gives the method.
#pragma once

#include <chrono>
#include <optional>

#include "model/ir/assumption.hpp"
#include "model/ir/system.hpp"
#include "model/results/finding.hpp"
#include "model/sm5/test.hpp"

namespace shoal::lint {

struct Options {
  /// With none, Shoal chooses one, and says which faults depend on its choice.
  std::optional<Triple> dispatch{};
  std::optional<std::chrono::duration<double>> timeout{};
  /// Otherwise a finding has no input, and is a warning even if it shows with all. That is faster.
  bool weighs_findings = true;
  Assumption assumption{};  // Only the inputs that meet it count.
};

/// A dispatch is held to Direct3D's rules, at the size that it has: `options.dispatch` only says
/// whether a user gave that size. A System with a Hierarchy is held to the Vulkan model. Throws
/// std::invalid_argument for any other, and for one with no source map.
Result lint(System system, const Options& options);

/// A dispatch of the shader, with no contents and no condition.
Test test_of(Shader shader);

/// Takes the code, the declarations and the contents from a test that has a dispatch, but not the
/// size of that dispatch. A view with no contents may hold anything.
Result lint(const Test& test, const Options& options);

/// Whether a limit says that no run ended, or that a barrier may yet diverge.
bool may_stick(const Result& result);

}  // namespace shoal::lint
