// Compiled shaders, from a listing or a DXBC container.
#pragma once

#include <filesystem>

#include "litmus/shaders/options.hpp"
#include "litmus/sm5/assembly.hpp"
#include "model/sm5/shader.hpp"

namespace shoal {

/// The text of a listing, or the disassembly of a container. Throws InputError.
SourcePtr read_shader_source(const std::filesystem::path& path);

/// A valid shader, from the text of a listing or the bytes of a container. Throws InputError.
Shader parse_shader(SourcePtr source);

/// A valid shader. Throws InputError.
Shader load_shader(const std::filesystem::path& path);

/// The same in any language. `file` has the bytes of a file, as they are.
Shader read_shader(Source file, const ShaderOptions& options);

/// As `read_shader_source`, from such bytes.
SourcePtr listing_in(Source file);

}  // namespace shoal
