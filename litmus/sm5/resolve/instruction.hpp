// From a statement to an instruction, by the rows of the instruction table.
#pragma once

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::resolve {

/// It has as many operands as its row has roles; `validate` says whether they suit. Throws Refusal.
Instruction instruction(const syntax::Statement& statement);

}  // namespace shoal::resolve
