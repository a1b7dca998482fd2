// A test in LISA, the generic dialect of herd7, with the annotations of sm5.bell.
#pragma once

#include <string>

#include "model/sm5/test.hpp"

namespace shoal {

/// Throws InputError for what LISA cannot say.
std::string format_lisa(const Test& test);

}  // namespace shoal
