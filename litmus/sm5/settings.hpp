// Statements of a set-up block that come from the command line.
#pragma once

#include <span>
#include <string>

#include "model/sm5/test.hpp"

namespace shoal {

/// Gives views the contents, sizes and counters that `settings` name, such as "cb0 = [64, 1]", in
/// place of any that they have. Throws InputError.
void apply_settings(std::span<const std::string> settings, Test& test);

}  // namespace shoal
