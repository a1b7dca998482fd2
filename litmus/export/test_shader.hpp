// The code of a test as one shader that a device can run.
#pragma once

#include "model/sm5/test.hpp"

namespace shoal {

/// Columns become one compute shader, in which each invocation picks its column by its IDs. The
/// contents of memory and the question are left behind. Throws InputError.
Shader shader_of(const Test& test);

}  // namespace shoal
