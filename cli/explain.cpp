// shoal explain
#include <memory>

#include "cli/command.hpp"

namespace shoal::cli {

Command explain_command() {
  const auto given = std::make_shared<commands::ExplainArguments>();
  return {
      .name = "explain",
      .summary = "Show why an outcome is allowed, forbidden or undefined",
      .options = with_shader_options(
          given->shaders,
          {
              {"file", "FILE", "A test, in any dialect", Paths{&given->paths}},
              {"--state", "STATE", "Such as \"1:r0.x=1; u0[4]=?\" (the test's condition)",
               Texts{&given->states}},
              {"--progress", "NAME", "Explain a hang under fair, lobe, hsa+obe, hsa, obe or unfair",
               Text{&given->progress, {scheduler_names.begin(), scheduler_names.end()}}},
              {"--model", "NAME|FILE", "A built-in model or a .cat file (that of the dialect)",
               Text{&given->model}},
              {"-o,--output", "OUT", "Write a .svg, .dot, .html or .txt file (print text)",
               Text{&given->output}},
              {"--json", "", "Print JSON Lines", Switch{&given->json}},
              {"--unroll", "N", "How often a loop that is not a wait may go round",
               Count{&given->unroll}},
              {"--timeout", "SECONDS", "Give up after this long", Seconds{&given->timeout}},
          }),
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
