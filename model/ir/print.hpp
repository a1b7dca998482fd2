// A System as text, for people to read. docs/commands.md describes the notation.
#pragma once

#include <string>

#include "model/ir/system.hpp"

namespace shoal {

std::string format_system(const System& system);

}  // namespace shoal
