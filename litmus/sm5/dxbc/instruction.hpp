// An instruction as tokens.
#pragma once

#include "litmus/sm5/dxbc/statement.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::dxbc {

/// Throws Refusal.
Instruction read_instruction(Word head, Tokens& body);

Encoded write_instruction(const Instruction& instruction, const Declarations& declarations);

}  // namespace shoal::dxbc
