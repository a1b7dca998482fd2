// Which names print as signed numbers. This changes how a state looks, never which states there
// are.
//
// Signedness starts at a SINT view, a Signed instruction, a negation, a negative number or a
// counter that goes down. It follows values through registers and memory, and stops at an Unsigned
// instruction or a UINT view.
#pragma once

#include <span>

#include "model/sm5/test.hpp"

namespace shoal::resolve {

/// `negatives` are what the set-up block gave a negative number.
void mark_signed_names(std::span<const Referent> negatives, Test& test);

}  // namespace shoal::resolve
