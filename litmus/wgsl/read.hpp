// The front end for WGSL. Each function throws InputError.
#pragma once

#include <string>
#include <vector>

#include "litmus/shaders/options.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::wgsl {

Shader read(const Source& file, const ShaderOptions& options);
/// The names of those that are compute shaders.
std::vector<std::string> entry_points(const Source& file, const ShaderOptions& options);

}  // namespace shoal::wgsl
