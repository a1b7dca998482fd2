// From an operand as written to its register, indices and modifiers.
#pragma once

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::resolve {

/// Throws Refusal.
Operand operand(const syntax::Operand& written);

/// The number that stands alone between brackets. Throws Refusal.
Word fixed_index(const syntax::Subscript& written);

}  // namespace shoal::resolve
