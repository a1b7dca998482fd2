#include "litmus/export/export.hpp"

#include <array>
#include <stdexcept>

#include "litmus/export/implied.hpp"
#include "litmus/export/lisa.hpp"
#include "litmus/export/test_shader.hpp"
#include "litmus/export/translate/translate.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/listing.hpp"
#include "litmus/parse.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/sm5/assembly.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "litmus/sm5/grammar/test.hpp"
#include "litmus/source.hpp"

namespace shoal {
namespace {

Test of_assembly(Test test) {
  refuse_kernel(test.declarations, "this form");
  return test;
}

Shader load(const std::filesystem::path& input, const ShaderOptions& options) {
  Source file = read_shader_file(input);
  if (const std::optional<Shader> kernel = read_kernel(file, options))
    refuse_kernel(kernel->declarations, "this form");
  SourcePtr source = listing_in(std::move(file));
  if (grammar::is_test(source->text))
    return shader_of(of_assembly(parse_test_with(std::move(source), options)));
  return parse_shader(std::move(source));
}

}  // namespace

std::span<const ExportTarget> export_targets() {
  static constexpr std::array<ExportTarget, 5> targets = {{
      {"asm", true, format_listing},
      {"dxbc", false, dxbc::assemble},
      {"hlsl", true, format_hlsl},
      {"glsl", true, format_glsl},
      {"lisa", true, format_lisa},
  }};
  return targets;
}

void export_file(const std::filesystem::path& input, const ExportTarget& target,
                 const std::optional<std::filesystem::path>& output) {
  export_file_with(input, target, output, {});
}

void export_file_with(const std::filesystem::path& input, const ExportTarget& target,
                      const std::optional<std::filesystem::path>& output,
                      const ShaderOptions& options) {
  if (!output && !target.is_text) {
    throw std::invalid_argument(std::string(target.name) +
                                " is not text, so it needs a file: -o OUT");
  }
  std::filesystem::path code = input;  // Or the file that a dispatch names.
  std::string bytes;
  if (const auto* write_shader = std::get_if<0>(&target.write)) {
    Shader shader = load(input, options);
    add_implied_declarations(shader);
    code = shader.source->path;
    bytes = (*write_shader)(shader);
  } else {
    bytes = std::get<1>(target.write)(of_assembly(parse_test_with(read_source(input), options)));
  }
  if (!output) return write_standard_output(bytes);
  require_not_among(*output, {input, code});
  write_file(*output, bytes);
}

}  // namespace shoal
