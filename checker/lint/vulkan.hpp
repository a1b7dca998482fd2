// The data races of a Vulkan test, by the `vulkan` model itself, over all of its executions.
#pragma once

#include "checker/support/budget.hpp"
#include "model/ir/system.hpp"
#include "model/results/finding.hpp"

namespace shoal::lint {

/// Adds a finding for each pair of instructions that race. Throws Undecided.
void find_vulkan_races(const System& system, const Budget& budget, Result& result);

}  // namespace shoal::lint
