// A shader as source code in a shading language.
#pragma once

#include <string>

#include "model/sm5/shader.hpp"

namespace shoal {

/// GLSL for Vulkan and its memory model. View number i of the declarations is binding i, and its
/// hidden counter is binding views.size() + i. Throws InputError for what GLSL cannot say.
std::string format_glsl(const Shader& shader);

/// Throws InputError for what HLSL cannot say.
std::string format_hlsl(const Shader& shader);

}  // namespace shoal
