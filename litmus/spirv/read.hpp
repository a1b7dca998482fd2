// The front end for SPIR-V, and through glslang for GLSL. Each function throws InputError.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "litmus/shaders/options.hpp"
#include "model/ir/program.hpp"

namespace shoal::spirv {

/// Whether these bytes are a module, or the text of one.
bool is_module(std::string_view bytes);
Shader read(const Source& file, const ShaderOptions& options);
/// The names of those that are compute shaders.
std::vector<std::string> entry_points(const Source& file, const ShaderOptions& options);

/// Whether this is the text of a module with the header of one of Dartagnan's tests.
bool is_test(std::string_view text);
/// The text of a module, with or without such a header.
Program read_test(const SourcePtr& source, const ShaderOptions& options);

/// A module with lines and names.
std::string compile_glsl(const Source& file, const ShaderOptions& options);
Shader read_glsl(const Source& file, const ShaderOptions& options);

}  // namespace shoal::spirv
