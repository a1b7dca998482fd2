// Shaders to and from DXBC, the container that fxc writes and Direct3D 11 loads.
#pragma once

#include <string>
#include <string_view>

#include "model/sm5/shader.hpp"

namespace shoal::dxbc {

inline bool is_container(std::string_view bytes) { return bytes.starts_with("DXBC"); }

/// The listing of a container's bytes. It is well formed, but need not be valid. Throws InputError.
std::string disassemble(const Source& container);

/// The shader must be valid. Throws InputError for a statement that is too long to encode.
std::string assemble(const Shader& shader);

}  // namespace shoal::dxbc
