// The float primitives in Z3's theory of floating point.
#pragma once

#include "checker/term/smt/library.hpp"
#include "spec/primitive.hpp"

namespace shoal::smt {

/// The same as compute_float, on 32-bit vectors.
Z3_ast float_term(Z3_context context, Primitive primitive, Z3_ast a, Z3_ast b);

}  // namespace shoal::smt
