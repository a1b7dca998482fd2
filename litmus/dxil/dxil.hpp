// Shaders of Shader Model 6: DXIL containers, and HLSL by way of the user's DXC.
#pragma once

#include "litmus/dxil/bitcode/container.hpp"
#include "litmus/shaders/options.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::dxil {

/// `container` has the file's bytes. Throws InputError, and NoShader for a library.
Shader read(const Source& container, const ShaderOptions& options);

/// Compiles the file at `source.path`. Throws InputError with DXC's errors, or NoShader if there is
/// no DXC or no such entry point.
Shader read_hlsl(const Source& source, const ShaderOptions& options);

}  // namespace shoal::dxil
