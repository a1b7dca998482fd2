// shoal export
#include <memory>

#include "cli/command.hpp"

namespace shoal::cli {

Command export_command() {
  const auto given = std::make_shared<commands::ExportArguments>();
  return {
      .name = "export",
      .summary = "Write a shader, or the code of a test, in another form",
      .options = with_shader_options(
          given->shaders,
          {
              {"file", "FILE", "A listing, a DXBC container or a test", Paths{&given->paths}},
              {"--to", "FORM", "asm, dxbc, hlsl, glsl, spirv, lisa or ir",
               Text{&given->target, commands::export_forms()}},
              {"-o,--output", "OUT", "The file to write (standard output, for text)",
               Text{&given->output}},
          }),
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
