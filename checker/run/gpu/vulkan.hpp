// Tests on a Vulkan device. Each function throws DeviceError.
#pragma once

#include <string>
#include <vector>

#include "checker/run/device.hpp"
#include "litmus/shaders/options.hpp"

namespace shoal {

/// With a shader that Shoal writes.
Run run_on_vulkan(const Test& test, const RunOptions& options);

/// With our DXBC, as vkd3d-shader translates it.
Run run_through_vkd3d(const Test& test, const RunOptions& options);

std::vector<std::string> vulkan_adapters();

/// The shader's GLSL, compiled. It needs no device, and throws InputError too.
std::string format_spirv(const Shader& shader);

/// The SPIR-V that vkd3d makes of a complete compute shader. Each view's binding is its index, and
/// those of the counters follow. Throws DeviceError.
std::string translate_by_vkd3d(const Shader& shader);

/// Runs a dispatch of SPIR-V or GLSL with no harness. Throws DeviceError.
Run run_module(const Test& test, const ShaderOptions& shaders, const RunOptions& options);

}  // namespace shoal
