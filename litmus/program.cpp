#include "litmus/program.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "litmus/cat/load.hpp"
#include "litmus/io/dialect.hpp"
#include "litmus/parse.hpp"
#include "litmus/sm5/assembly.hpp"
#include "litmus/source.hpp"
#include "litmus/spirv/read.hpp"
#include "litmus/vulkan/read.hpp"
#include "model/ir/source_map.hpp"
#include "model/ir/verify.hpp"
#include "model/ir/vulkan.hpp"
#include "model/sm5/lower/lower.hpp"
#include "model/support/refusal.hpp"

namespace shoal {
namespace {

Program program_of(Test test) {
  Program program{
      .source = test.source,
      .name = test.name,
      .position = test.dispatch ? test.dispatch->position : test.columns.front().position,
      .system = lower(test),
      .warnings = test.warnings};
  program.sm5 = std::move(test);
  return program;
}

/// Whether some expression uses a set from `first` to `last`.
bool speaks_of(const cat::Model& model, Tag first, Tag last) {
  for (const cat::Node& node : model.nodes) {
    if (node.op < cat::Operator::Union) continue;
    for (const cat::Node& operand : {model.nodes[node.a], model.nodes[node.b]}) {
      const auto tag = static_cast<Tag>(operand.a);
      if (operand.op == cat::Operator::Set && tag >= first && tag <= last) return true;
    }
  }
  return false;
}

bool fits(const cat::Model& model, bool is_sm5) {
  const bool of_direct3d = speaks_of(model, Tag::Uav, Tag::SyncG);
  return of_direct3d == is_sm5 || of_direct3d == speaks_of(model, Tag::Acquire, Tag::DeviceVisible);
}

}  // namespace

Program parse_program(SourcePtr source) { return parse_program_with(std::move(source), {}); }

Program parse_program_with(SourcePtr source, const ShaderOptions& options) {
  const Dialect dialect = dialect_of(source->text);
  if (dialect == Dialect::Sm5) return program_of(parse_test_with(std::move(source), options));
  if (spirv::is_module(source->text)) return spirv::read_test(source, options);
  Program program = within(*source, [&] {
    return dialect == Dialect::Vulkan ? vulkan::read_columns(source) : vulkan::read_khronos(source);
  });
  verify(program.system);
  return program;
}

Program load_program(const std::filesystem::path& path) { return load_program_with(path, {}); }

Program load_program_with(const std::filesystem::path& path, const ShaderOptions& options) {
  return parse_program_with(read_source(path), options);
}

const cat::Model& default_model(Dialect dialect) {
  if (dialect == Dialect::Sm5) {
    static const cat::Model direct3d = load_model("d3d11");
    return direct3d;
  }
  static const cat::Model vulkan = load_model("vulkan");
  return vulkan;
}

void require_fit(const Program& program, const cat::Model& model) {
  const bool is_sm5 = program.dialect == Dialect::Sm5;
  if (fits(model, is_sm5)) return;
  throw InputError(
      *program.source, program.position,
      fmt::format("the model '{}' is not for {} tests", model.name, is_sm5 ? "SM5" : "Vulkan"),
      is_sm5 ? "To check an SM5 test on Vulkan, give a mapping with --translate."
             : "A Vulkan test takes vulkan, vulkan-nochains, sc, or a model of their sets.");
}

const cat::Model& model_for(const Program& program, const std::optional<cat::Model>& given) {
  if (!given && is_vulkan_shader(program.system)) {
    static const cat::Model nearest = load_model("d3d11-acqrel");
    return nearest;
  }
  if (!given) return default_model(program.dialect);
  require_fit(program, *given);
  return *given;
}

bool asks_for_vulkan(const Program& program, const std::optional<cat::Model>& given) {
  return is_vulkan_shader(program.system) && (!given || !fits(*given, true));
}

bool suits_vulkan_model(const System& system) {
  const std::vector<Step>& steps = system.routines.front().steps;
  const auto is_wide = [](const Step& step) {
    const auto* read = std::get_if<step::Read>(&step.action);
    return read != nullptr && read->high_part;
  };
  return system.invocations.size() <= 8 && system.wave_sizes.empty() &&
         std::none_of(steps.begin(), steps.end(), is_wide);
}

Program as_vulkan_test(Program program) {
  program.dialect = Dialect::Vulkan;
  program.system = with_vulkan_tags_alone(std::move(program.system));
  return program;
}

Program for_model(Program program, const std::optional<cat::Model>& given) {
  const bool converts =
      asks_for_vulkan(program, given) && (given || suits_vulkan_model(program.system));
  return converts ? as_vulkan_test(std::move(program)) : std::move(program);
}

void require_sm5_model(const cat::Model& model, std::string_view path) {
  if (fits(model, true)) return;
  throw InputError(
      {path.empty() ? model.name : std::string(path), ""}, {},
      fmt::format("the model '{}' is not for SM5 tests", model.name),
      "This command takes SM5 tests. d3d11-acqrel is what a translation to Vulkan keeps.");
}

cat::Model load_sm5_model(std::string_view name_or_path) {
  cat::Model model = load_model(name_or_path);
  require_sm5_model(model, name_or_path);
  return model;
}

Quotation quote(const Program& program, std::uint32_t routine, std::uint32_t instruction) {
  if (!program.listings.empty()) return program.listings.at(routine).at(instruction);
  if (!program.sm5 || program.sm5->declarations.is_kernel()) {
    SourceLocation place = location_of(program.system, routine, instruction);
    return {std::move(place.quotation), place.line};
  }
  const Test& test = *program.sm5;
  const Instruction& found = code_of(test, routine).at(instruction);
  return {format_instruction(found), line_at(source_of_code(test), found.position)};
}

}  // namespace shoal
