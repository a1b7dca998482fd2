// Whether a test meets the preconditions of spec/rules.hpp.
#pragma once

#include <vector>

#include "model/sm5/test.hpp"

namespace shoal {

/// Checks the declarations, the columns and their code, and returns the warnings. Throws InputError
/// for the first rule that is broken.
std::vector<Diagnostic> validate(const Test& test);

/// The same for a shader on its own, on the latest runtime.
std::vector<Diagnostic> validate(const Shader& shader);

}  // namespace shoal
