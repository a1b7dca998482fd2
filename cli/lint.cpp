// shoal lint
#include <memory>
#include <stdexcept>

#include "checker/lint/files.hpp"
#include "cli/batch.hpp"
#include "litmus/io/find.hpp"
#include "spec/rules.hpp"

namespace shoal::cli {
namespace {

struct LintArguments {
  std::vector<std::string> paths;
  lint::FileOptions options;
  Batch batch;
  bool sarif = false;
};

Status run(const LintArguments& arguments) {
  if (arguments.batch.json && arguments.sarif)
    throw std::invalid_argument("choose one of --json and --sarif");
  return arguments.batch.run(
      "lint", find_shaders(arguments.paths),
      [&](Batch::Files files, const SuiteOptions& suite, const Batch::Deliver& deliver) {
        lint::FileOptions options = arguments.options;
        options.jobs = suite.jobs;
        options.lint.timeout = suite.check.timeout;
        if (suite.json) options.format = lint::Format::Json;
        if (arguments.sarif) options.format = lint::Format::Sarif;
        return lint::lint_files(files, options, deliver);
      });
}

}  // namespace

Command lint_command() {
  const auto given = std::make_shared<LintArguments>();
  return {
      .name = "lint",
      .summary = "Find the memory faults in a compiled shader, with no test to write",
      .options = given->batch.with_options(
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
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
