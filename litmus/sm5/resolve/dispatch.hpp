// The `dispatch` of a test: its grid, and its shader in braces or in a file.
#pragma once

#include "litmus/shaders/options.hpp"
#include "litmus/sm5/syntax.hpp"
#include "model/sm5/test.hpp"

namespace shoal::resolve {

/// Sets the test's dispatch, and adds the shader's declarations to those of the set-up block.
/// Throws Refusal for a fault in the test, and InputError for one in a file that it names.
void dispatch(const syntax::Dispatch& written, const ShaderOptions& options, Test& test);

/// The declarations must be valid. Throws Refusal.
void require_few_invocations(const Test& test);

}  // namespace shoal::resolve
