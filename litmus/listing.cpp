#include "litmus/listing.hpp"

#include "litmus/io/dialect.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/sm5/dxbc/dxbc.hpp"
#include "litmus/sm5/grammar/test.hpp"
#include "litmus/sm5/resolve/shader.hpp"
#include "litmus/source.hpp"
#include "model/sm5/validate/validate.hpp"
#include "model/support/refusal.hpp"

namespace shoal {
namespace {

SourcePtr disassembled(const Source& container) {
  return std::make_shared<const Source>(Source{container.path, dxbc::disassemble(container)});
}

}  // namespace

SourcePtr listing_in(Source file) {
  if (dxbc::is_container(file.text)) return disassembled(file);
  return make_source(std::move(file.path), std::move(file.text));
}

SourcePtr read_shader_source(const std::filesystem::path& path) {
  return listing_in(read_shader_file(path));
}

Shader parse_shader(SourcePtr source) {
  Shader shader{.source =
                    dxbc::is_container(source->text) ? disassembled(*source) : std::move(source)};
  refuse_vulkan(*shader.source);
  within(*shader.source, [&] {
    shader.code = resolve::shader(grammar::read_listing(shader.source->text), shader.declarations);
  });
  shader.warnings = validate(shader);
  return shader;
}

Shader load_shader(const std::filesystem::path& path) {
  return read_shader(read_shader_file(path), {});
}

Shader read_shader(Source file, const ShaderOptions& options) {
  if (std::optional<Shader> kernel = read_kernel(file, options)) return std::move(*kernel);
  return parse_shader(listing_in(std::move(file)));
}

}  // namespace shoal
