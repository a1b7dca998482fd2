// From a dcl_ statement to its parts, by the rows of litmus/sm5/directives.hpp.
#pragma once

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::resolve {

/// Throws Refusal, also if the statement is no declaration.
Directive directive(const syntax::Statement& statement);

}  // namespace shoal::resolve
