// What an instruction says before its operands: its row, its suffixes and its annotations.
#pragma once

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::resolve {

/// The instruction with no operands yet. Throws Refusal.
Instruction mnemonic(const syntax::Statement& statement);

}  // namespace shoal::resolve
