// shoal lint
#include <memory>

#include "cli/command.hpp"
#include "spec/rules.hpp"

namespace shoal::cli {

Command lint_command() {
  const auto given = std::make_shared<commands::LintArguments>();
  return {
      .name = "lint",
      .summary = "Find the memory faults in a compiled shader, with no test to write",
      .options = with_batch_options(
          given->batch,
          {
              {"shaders", "SHADER|DIR",
               "Listings, DXBC containers, dispatch tests, or folders to search for *.asm, *.dxbc "
               "and *.cso",
               Paths{&given->paths}},
              {"--dispatch", "X,Y,Z",
               "The number of groups (a few, along the axes that the shader reads)",
               Shape{&given->options.lint.dispatch, spec::max_groups}},
              {"--set", "SETTING", "Contents, such as 'cb0 = [64, 1]'; may be repeated (anything)",
               Texts{&given->options.settings}},
              {"--sarif", "", "Print one SARIF 2.1.0 log for all files", Switch{&given->sarif}},
          },
          "Call a shader Undecided after this long"),
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
