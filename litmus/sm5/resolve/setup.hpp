// The set-up block. Its statements may come in any order, so declarations are read first.
#pragma once

#include <span>
#include <vector>

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/test.hpp"

namespace shoal::resolve {

/// Sets the test's profile, runtime and declarations. Throws Refusal.
void declare_all(std::span<const syntax::Setting> settings, Test& test);

/// Gives views, counters and registers their first values, once the test has valid declarations and
/// its columns. Returns those that were given a negative number. Throws Refusal.
std::vector<Referent> assign_all(std::span<const syntax::Setting> settings, Test& test);

}  // namespace shoal::resolve
