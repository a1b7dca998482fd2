// The front end for SPIR-V, and through glslang for GLSL. Each function throws InputError.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "litmus/shaders/options.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::spirv {

/// Whether these bytes are a module, or the text of one.
bool is_module(std::string_view bytes);
Shader read(const Source& file, const ShaderOptions& options);
/// The names of those that are compute shaders.
std::vector<std::string> entry_points(const Source& file, const ShaderOptions& options);

/// A module with lines and names.
std::string compile_glsl(const Source& file, const ShaderOptions& options);
Shader read_glsl(const Source& file, const ShaderOptions& options);

}  // namespace shoal::spirv
