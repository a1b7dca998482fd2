// What is valid in a shader, but beyond what Shoal can give a meaning.
#pragma once

#include "model/sm5/shader.hpp"

namespace shoal::lowering {

/// Throws Refusal at the first such instruction.
void require_within_reach(const Code& code, const Declarations& declarations);

}  // namespace shoal::lowering
