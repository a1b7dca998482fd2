// Lowers a shader's instructions in order, and turns structured flow control into jumps.
#pragma once

#include "model/sm5/lower/context.hpp"

namespace shoal::lowering {

/// Throws Refusal for what has no meaning here.
void lower_code(Context& context, const Code& code);

}  // namespace shoal::lowering
