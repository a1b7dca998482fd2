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

/// A module as a driver is to get it. The binding of each resource is its index among the views of
/// the Shader, in set 0. Its entry point is "main", and its constants have their overrides.
struct Runnable {
  std::string module{};
  std::optional<std::uint32_t> push_constants{};  // Their view.
  std::string obstacle{};  // Why Shoal cannot give it its resources, or nothing.
};

/// `file` is a module or GLSL.
Runnable prepare_to_run(const Source& file, const ShaderOptions& options);

/// A component of an r# in a module that vkd3d has made.
struct Register {
  Word invocation;
  std::uint32_t number;
  Component component;
};

/// The shader ends by storing these, a word each, in a UAV whose number is all ones.
Shader read_with_registers(const Source& file, const std::vector<Register>& wanted);

/// A module with lines and names.
std::string compile_glsl(const Source& file, const ShaderOptions& options);
Shader read_glsl(const Source& file, const ShaderOptions& options);

}  // namespace shoal::spirv
