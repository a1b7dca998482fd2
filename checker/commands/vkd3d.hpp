// What the real vkd3d makes of a test.
#pragma once

#include "model/ir/program.hpp"

namespace shoal {

/// Exports an SM5 compute test as one shader, has vkd3d translate that, and reads the SPIR-V as a
/// Vulkan test with the same contents and question. Throws InputError.
System through_vkd3d(const Program& program);

}  // namespace shoal
