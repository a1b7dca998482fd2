// The allowed outcomes of a test under a model, and its verdict.
#pragma once

#include "checker/support/options.hpp"
#include "model/cat/model.hpp"
#include "model/ir/system.hpp"
#include "model/results/outcome.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

Outcome check(const System& system, const cat::Model& model, const CheckOptions& options = {});

/// The test must be valid, as those from litmus/ are. Throws InputError for a Vulkan model.
Outcome check(const Test& test, const cat::Model& model, const CheckOptions& options = {});

}  // namespace shoal
