// A maximum is at least each value that went into it. Bit by bit, that takes Z3 seconds for eight
// values; from the shape of the terms it is plain for any number.
#pragma once

#include "checker/term/terms.hpp"

namespace shoal::symbolic {

/// Whether a term is a Less or a LessSigned that is zero wherever it is defined.
bool is_plainly_false(const term::Term& comparison, const term::Terms& terms);

}  // namespace shoal::symbolic
