// Where a container keeps DXIL.
#pragma once

#include <string_view>

#include "litmus/dxil/bitcode/module.hpp"

namespace shoal::dxil {

struct Modules {
  /// From the ILDB part, which has the debug information, or else from the DXIL part.
  Module program;
  /// From the STAT part, to which DXC moves the names that it strips from the DXIL part.
  std::optional<Module> reflection;
};

/// Whether this is a container whose table lists DXIL. It need not be sound.
bool holds_dxil(std::string_view bytes);

/// Throws Refusal.
Modules read_container(std::string_view bytes);

}  // namespace shoal::dxil
