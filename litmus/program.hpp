// Tests in every dialect, recognised by their content.
#pragma once

#include <cstdint>
#include <filesystem>

#include "litmus/shaders/options.hpp"
#include "model/cat/model.hpp"
#include "model/ir/program.hpp"

namespace shoal {

/// Throws InputError.
Program parse_program(SourcePtr source);

/// Throws InputError.
Program load_program(const std::filesystem::path& path);

/// The same two, where a dispatch may name a shader that needs a compiler.
Program parse_program_with(SourcePtr source, const ShaderOptions& options);
Program load_program_with(const std::filesystem::path& path, const ShaderOptions& options);

/// `d3d11` or `vulkan`. Each is read once.
const cat::Model& default_model(Dialect dialect);

/// Throws InputError if the model speaks only of another dialect's events, as it would then allow
/// nearly everything.
void require_fit(const Program& program, const cat::Model& model);

/// The given model, which must fit, or else that of the program's dialect.
const cat::Model& model_for(const Program& program, const std::optional<cat::Model>& given);

/// Whether it is a dispatch of a shader in SPIR-V, GLSL or WGSL, and no model of Direct3D's is
/// given.
bool asks_for_vulkan(const Program& program, const std::optional<cat::Model>& given);
/// Whether a search of every execution of such a dispatch is within reach.
bool suits_vulkan_model(const System& system);
/// Such a dispatch, with the tags and the Hierarchy that the Vulkan models read.
Program as_vulkan_test(Program program);
/// That, if one of those models is given, or if none is and the dispatch suits them.
Program for_model(Program program, const std::optional<cat::Model>& given);

/// Throws InputError if the model fits no SM5 test. `path` is where the model came from.
void require_sm5_model(const cat::Model& model, std::string_view path = {});

/// As `load_model`, but it refuses a model that fits no SM5 test.
cat::Model load_sm5_model(std::string_view name_or_path);

/// The source of a Step::instruction. The line of a dispatch is in the file that holds its shader.
Quotation quote(const Program& program, std::uint32_t routine, std::uint32_t instruction);

}  // namespace shoal
