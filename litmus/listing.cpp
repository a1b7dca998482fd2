#include "litmus/listing.hpp"

#include "litmus/io/dialect.hpp"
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

SourcePtr read_shader_source(const std::filesystem::path& path) {
  std::string bytes = read_bytes(path, max_source_bytes);
  if (dxbc::is_container(bytes)) return disassembled({path.string(), std::move(bytes)});
  return make_source(path.string(), std::move(bytes));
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
  return parse_shader(read_shader_source(path));
}

}  // namespace shoal
