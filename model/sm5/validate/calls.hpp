// Whether subroutines can be put in place of their calls (22.7.10, 22.7.15).
#pragma once

#include "model/sm5/shader.hpp"

namespace shoal {

/// The operands must be valid. Throws Refusal.
void validate_calls(const Code& code);

}  // namespace shoal
