// Whether each operand suits its role in the instruction's row.
#pragma once

#include "model/sm5/shader.hpp"

namespace shoal {

/// Throws Refusal.
void validate_operands(const Instruction& instruction, const Declarations& declarations);

/// Whether an Address has enough components for its view. The operands must be valid. Throws
/// Refusal.
void validate_address(const Instruction& instruction, const Declarations& declarations);

}  // namespace shoal
