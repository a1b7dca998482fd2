// shoal lint
#include <memory>

#include "cli/command.hpp"
#include "spec/rules.hpp"

namespace shoal::cli {

Command lint_command() {
  const auto given = std::make_shared<commands::LintArguments>();
  return {
      .name = "lint",
      .summary = "Find the memory faults in a shader, with no test to write",
      .options = with_batch_options(
          given->batch,
          {
              {"shaders", "SHADER|DIR",
               "HLSL, GLSL, WGSL, compiled shaders, dispatch tests, or folders to search",
               Paths{&given->paths, Paths::Need::Optional}},
              {"--dispatch", "X,Y,Z",
               "The number of groups (a few, along the axes that the shader reads)",
               Shape{&given->options.lint.dispatch, spec::max_groups}},
              {"--set", "SETTING", "Contents, such as 'cb0 = [64, 1]'; may be repeated (anything)",
               Texts{&given->options.settings}},
              {"--assume", "FORMULA",
               "What the inputs meet, such as 'cb0[0].y >= 16 * cb0[0].z'; may be repeated",
               Texts{&given->options.assumptions}},
              {"--notes", "", "Show the notes on what the program must ensure",
               Switch{&given->options.shows_premises}},
              {"--baseline", "FILE",
               "Leave out the findings of this earlier --json or --sarif report",
               Text{&given->baseline}},
              {"--fail-on", "LEVEL",
               "error (the default) or warning: the least that gives status 1",
               Text{&given->fail_on, {"error", "warning"}}},
              {"--project", "FILE", "A JSON file that lists the shaders, and options for each",
               Text{&given->project}},
              {"--msvc", "", "Give places as FILE(LINE,COLUMN), for Visual Studio",
               Switch{&given->options.is_for_msvc}},
              {"--sarif", "", "Print one SARIF 2.1.0 log for all files", Switch{&given->sarif}},
          },
          "Call a shader Undecided after this long"),
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
