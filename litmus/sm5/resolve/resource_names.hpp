// RenderDoc declares a view as `Output (u0)`, and calls it `Output` from there on.
#pragma once

#include "litmus/sm5/syntax.hpp"

namespace shoal::resolve {

/// Puts the register in place of each such name.
void replace_resource_names(syntax::Listing& listing);

}  // namespace shoal::resolve
