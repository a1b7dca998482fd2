// Reads one file of the cat language.
#pragma once

#include <vector>

#include "model/cat/syntax.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal::cat {

/// Leaves each `include` as it is. Throws InputError.
std::vector<Statement> parse_statements(const SourcePtr& source);

}  // namespace shoal::cat
