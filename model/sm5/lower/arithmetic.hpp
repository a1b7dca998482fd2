// The instructions that touch registers only.
#pragma once

#include "model/sm5/lower/context.hpp"

namespace shoal::lowering {

void lower_compute(Context& context, const Instruction& instruction);
void lower_dot(Context& context, const Instruction& instruction);

/// Gives each result an arbitrary value, or an undefined one if a source is undefined.
void lower_arbitrary(Context& context, const Instruction& instruction);

}  // namespace shoal::lowering
