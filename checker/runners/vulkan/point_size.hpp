// A vertex test draws points. Vulkan then requires a point size, which Direct3D does not have.
#pragma once

#include "checker/runners/job.hpp"

namespace shoal::runner {

/// The SPIR-V of a vertex shader that writes its position, made to write a point size of 1 too
/// unless it has one.
Words with_point_size(const Words& module);

}  // namespace shoal::runner
