// shoal repair
#include <memory>

#include "cli/command.hpp"
#include "spec/rules.hpp"

namespace shoal::cli {

Command repair_command() {
  const auto given = std::make_shared<commands::RepairArguments>();
  return {
      .name = "repair",
      .summary = "Print a test or a shader with the cheapest syncs and flags that mend it",
      .options = with_shader_options(
          given->options.shaders,
          {
              {"file", "FILE", "A test or a shader", Paths{&given->paths}},
              {"--relax", "", "Take out the syncs and flags that are not needed",
               Switch{&given->options.relax}},
              {"-o,--output", "FILE", "Where the result goes (standard output)",
               Text{&given->output}},
              {"--force", "", "Overwrite that file", Switch{&given->force}},
              {"--model", "NAME|FILE", "d3d11 (the default), d3d11-acqrel, sc, or a .cat file",
               Text{&given->model}},
              {"--unroll", "N", "How often a loop that is not a wait may go round",
               Count{&given->options.unroll}},
              {"--dispatch", "X,Y,Z", "For a shader, as in lint",
               Shape{&given->options.dispatch, spec::max_groups}},
              {"--set", "SETTING", "For a shader, as in lint", Texts{&given->options.settings}},
              {"--json", "", "Print one line of JSON", Switch{&given->json}},
              {"--timeout", "SECONDS", "Give the best mend so far after this long (20)",
               Seconds{&given->timeout}},
          }),
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
