// A declaration as tokens: its operand if it has one, and then its words.
#pragma once

#include "litmus/sm5/directives.hpp"
#include "litmus/sm5/dxbc/statement.hpp"

namespace shoal::dxbc {

/// Throws Refusal.
Directive read_directive(const DirectiveForm& form, Word head, Tokens& body,
                         const Profile& profile);

Encoded write_directive(const Directive& directive, const Profile& profile);

/// A view that is declared with no range has the one register of its own number.
Range range_of(const Directive& directive);

}  // namespace shoal::dxbc
