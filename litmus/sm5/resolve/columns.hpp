// From the table of heads and rows to one column for each invocation.
#pragma once

#include <span>
#include <vector>

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/test.hpp"

namespace shoal::resolve {

/// Throws Refusal.
std::vector<Column> columns(std::span<const syntax::Head> heads, std::span<const syntax::Row> rows);

}  // namespace shoal::resolve
