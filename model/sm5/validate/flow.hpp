// Whether flow control nests and matches (22.7).
#pragma once

#include "model/sm5/shader.hpp"

namespace shoal {

/// The operands must be valid. Throws Refusal.
void validate_flow(const Code& code);

}  // namespace shoal
