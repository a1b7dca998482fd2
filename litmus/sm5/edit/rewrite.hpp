// Makes a change in the text of a test or a listing, and keeps its comments and its layout.
#pragma once

#include <string>

#include "model/sm5/change.hpp"

namespace shoal::edit {

/// The code and the declarations of the test must all be in its own source.
std::string rewritten(const Test& test, const Change& change);

/// The same test, with the shader that it names in place of the name.
Test with_shader_inline(const Test& test);

}  // namespace shoal::edit
