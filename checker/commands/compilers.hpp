// Lets the readers in litmus/ run the user's shader compilers.
#pragma once

#include "litmus/shaders/options.hpp"

namespace shoal {

/// Sets `run`, and takes the compilers that were not named from SHOAL_DXC and SHOAL_GLSLANG.
ShaderOptions with_compilers(ShaderOptions options);

}  // namespace shoal
