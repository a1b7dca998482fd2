// The locations, filter and condition of a test.
#pragma once

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/test.hpp"

namespace shoal::resolve {

/// Sets the question and the referents of a test that has everything else. Throws Refusal.
void ask(const syntax::Question& question, Test& test);

}  // namespace shoal::resolve
