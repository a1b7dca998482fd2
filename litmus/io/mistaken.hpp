// Files that people give by mistake.
#pragma once

#include "model/support/diagnostic.hpp"

namespace shoal {

/// For a file that is not what was wanted. Throws InputError, saying what to do instead, if it is
/// HLSL, DXIL, SPIR-V or a compiled shader.
void refuse_if_mistaken(const Source& source);

}  // namespace shoal
