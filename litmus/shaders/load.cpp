#include "litmus/shaders/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "litmus/dxil/dxil.hpp"
#include "litmus/io/c_array.hpp"
#include "litmus/io/ending.hpp"
#include "litmus/io/limits.hpp"
#include "litmus/source.hpp"
#include "litmus/spirv/read.hpp"
#include "litmus/wgsl/read.hpp"

namespace shoal {
namespace {

struct FrontEnd {
  std::vector<std::string_view> extensions;
  /// Whether the bytes of a file are its own, whatever the name. If it is null, the name decides.
  bool (*recognises)(std::string_view bytes);
  Shader (*read)(const Source& file, const ShaderOptions& options);
  std::vector<std::string> (*entry_points)(const Source& file,
                                           const ShaderOptions& options) = nullptr;

  [[nodiscard]] bool has_extension(const std::filesystem::path& path) const {
    return std::count(extensions.begin(), extensions.end(), ending_of(path)) != 0;
  }
};

const std::vector<FrontEnd>& front_ends() {
  static const std::vector<FrontEnd> all = {
      // One line for each.
      {{}, spirv::is_module, spirv::read, spirv::entry_points},
      {{".spv", ".spvasm"}, nullptr, spirv::read},
      {{".comp", ".glsl"}, nullptr, spirv::read_glsl},
      {{".wgsl"}, nullptr, wgsl::read, wgsl::entry_points},
      {{".dxil"}, dxil::holds_dxil, dxil::read},
      {{".hlsl"}, nullptr, dxil::read_hlsl},
  };
  return all;
}

const FrontEnd* front_end_for(const Source& file) {
  for (const FrontEnd& each : front_ends()) {
    if (each.recognises != nullptr && each.recognises(file.text)) return &each;
  }
  for (const FrontEnd& each : front_ends()) {
    if (each.recognises == nullptr && each.has_extension(file.path)) return &each;
  }
  return nullptr;
}

void fix_wave_size(Word size, const Source& file, Declarations& declarations) {
  const auto [least, most] = declarations.wave_sizes;
  if (!std::has_single_bit(size) || size < least || size > most) {
    throw InputError(
        {file.path, ""}, {}, fmt::format("a wave cannot have {} lanes", size),
        fmt::format("This shader allows the powers of two from {} to {}.", least, most));
  }
  declarations.wave_sizes = {size, size};
}

}  // namespace

bool has_kernel_extension(const std::filesystem::path& path) {
  return std::any_of(front_ends().begin(), front_ends().end(),
                     [&](const FrontEnd& each) { return each.has_extension(path); });
}

std::optional<Shader> read_kernel(const Source& file, const ShaderOptions& options) {
  const FrontEnd* front_end = front_end_for(file);
  if (front_end == nullptr) return std::nullopt;
  Shader shader = front_end->read(file, options);
  if (options.wave_size) fix_wave_size(*options.wave_size, file, shader.declarations);
  return shader;
}

std::vector<std::string> entry_points(const Source& file, const ShaderOptions& options) {
  const FrontEnd* front_end = front_end_for(file);
  if (options.entry || front_end == nullptr || front_end->entry_points == nullptr) return {};
  return front_end->entry_points(file, options);
}

Source read_shader_file(const std::filesystem::path& path) {
  Source file{path.string(), read_bytes(path, max_source_bytes)};
  const bool may_be_c = front_end_for(file) == nullptr && file.text.find('\0') == std::string::npos;
  if (std::optional<std::string> bytes = may_be_c ? bytes_of_c_array(file.text) : std::nullopt)
    file.text = std::move(*bytes);
  return file;
}

void refuse_kernel(const Declarations& declarations, std::string_view wanted_for) {
  if (!declarations.is_kernel()) return;
  throw InputError({declarations.files.front()->path, ""}, {},
                   fmt::format("this shader is not Shader Model 5, as {} needs", wanted_for),
                   "A shader in a source language, DXIL or SPIR-V goes with lint, check, explain, "
                   "verify, repair, export --to ir, and run on sim and cpu.");
}

}  // namespace shoal
