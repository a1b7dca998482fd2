// Compiled shaders, from a listing or a DXBC container.
#pragma once

#include <filesystem>

#include "litmus/sm5/assembly.hpp"
#include "model/sm5/shader.hpp"

namespace shoal {

/// The text of a listing, or the disassembly of a container. Throws InputError.
SourcePtr read_shader_source(const std::filesystem::path& path);

/// A valid shader, from the text of a listing or the bytes of a container. Throws InputError.
Shader parse_shader(SourcePtr source);

/// A valid shader. Throws InputError.
Shader load_shader(const std::filesystem::path& path);

}  // namespace shoal
