// shoal export
#include "litmus/export/export.hpp"

#include <stdexcept>

#include "checker/commands/commands.hpp"
#include "checker/commands/compilers.hpp"
#include "checker/lint/lint.hpp"
#include "checker/run/gpu/vulkan.hpp"
#include "litmus/io/dialect.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/listing.hpp"
#include "litmus/program.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/sm5/grammar/test.hpp"
#include "model/ir/print.hpp"
#include "model/sm5/lower/open.hpp"

namespace shoal::commands {
namespace {

std::vector<ExportTarget> all_targets() {
  std::vector<ExportTarget> all(export_targets().begin(), export_targets().end());
  all.push_back({"spirv", false, format_spirv});
  return all;
}

/// A shader is lowered for one group, with views of any size and contents.
void export_ir(const std::filesystem::path& input, const ShaderOptions& options,
               const std::optional<std::filesystem::path>& output) {
  Source file = read_shader_file(input);
  std::optional<Shader> shader = read_kernel(file, options);
  SourcePtr source = shader ? nullptr : listing_in(std::move(file));
  std::filesystem::path code = input;  // Or the file that a dispatch names.
  std::string text;
  if (source && (dialect_of(source->text) != Dialect::Sm5 || grammar::is_test(source->text))) {
    const Program program = parse_program_with(std::move(source), options);
    if (program.sm5) code = source_of_code(*program.sm5).path;
    text = format_system(program.system);
  } else {
    if (!shader) shader = parse_shader(std::move(source));
    text = format_system(lower_open(lint::test_of(std::move(*shader)), {1, 1, 1}));
  }
  if (!output) return write_standard_output(text);
  require_not_among(*output, {input, code});
  write_file(*output, text);
}

}  // namespace

std::vector<std::string> export_forms() {
  std::vector<std::string> forms;
  for (const ExportTarget& target : all_targets()) forms.emplace_back(target.name);
  forms.emplace_back("ir");
  return forms;
}

Status run(const ExportArguments& arguments) {
  if (arguments.paths.size() != 1) throw std::invalid_argument("export takes one file");
  if (arguments.target.empty())
    throw std::invalid_argument("export needs a form, such as --to asm");
  std::optional<std::filesystem::path> output;
  if (!arguments.output.empty()) output = arguments.output;
  const ShaderOptions shaders = with_compilers(arguments.shaders);
  if (arguments.target == "ir") export_ir(arguments.paths.front(), shaders, output);
  for (const ExportTarget& target : all_targets()) {
    if (target.name == arguments.target)
      export_file_with(arguments.paths.front(), target, output, shaders);
  }
  return Status::Done;
}

}  // namespace shoal::commands
