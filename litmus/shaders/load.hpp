// Tells the language of a shader, and hands it to its front end. load.cpp has a line for each.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "litmus/shaders/options.hpp"
#include "model/sm5/shader.hpp"

namespace shoal {

/// Whether a search of a folder takes a file with this name for one of the front ends here.
bool has_kernel_extension(const std::filesystem::path& path);

/// The shader in a file, or none if that is no source, DXIL or SPIR-V, and so must be Shader
/// Model 5. `file` has its bytes as they are. Throws InputError.
std::optional<Shader> read_kernel(const Source& file, const ShaderOptions& options);

/// The compute entry points that `lint` takes in turn. Empty if `read_kernel` can choose.
std::vector<std::string> entry_points(const Source& file, const ShaderOptions& options);

/// The bytes of a file, as they are. Throws InputError.
Source read_shader_file(const std::filesystem::path& path);

/// Throws InputError if the shader came from one of these front ends.
void refuse_kernel(const Declarations& declarations, std::string_view wanted_for);

}  // namespace shoal
