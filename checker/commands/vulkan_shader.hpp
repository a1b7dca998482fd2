// `check` for a dispatch of a shader in SPIR-V, GLSL or WGSL that is too large for vulkan.cat.
#pragma once

#include "checker/support/options.hpp"
#include "model/ir/program.hpp"
#include "model/results/outcome.hpp"

namespace shoal {

/// With no data race, and where Direct3D's tags say what Vulkan's do, the executions are those of
/// d3d11-acqrel. So `whole` gives the states, and lint's search gives the flag.
Outcome check_by_nearest_tags(const Program& program, const CheckOptions& options);

}  // namespace shoal
