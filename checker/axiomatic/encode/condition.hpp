// A formula on final values, as a literal.
#pragma once

#include "checker/axiomatic/encode/problem.hpp"

namespace shoal::symbolic {

/// Where the formula can come out as `wanted`.
Lit may_be(bool wanted, const Formula& formula, Problem& problem);

/// Sets Problem::meets and Problem::fails. Listing states needs neither.
void add_condition(const Question& question, Problem& problem);

}  // namespace shoal::symbolic
