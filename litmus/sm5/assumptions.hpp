// Reads the formulas of `--assume`, such as "cb0[0].y >= 16 * cb0[0].z && Count % 4 == 0".
#pragma once

#include <span>
#include <string>

#include "model/ir/assumption.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

/// That all of them hold, as unsigned words, and that no sum, difference or product in them wraps.
/// Throws InputError.
Assumption parse_assumptions(std::span<const std::string> formulas, const Test& test);

}  // namespace shoal
