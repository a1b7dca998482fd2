// shoal lint
#include <stdexcept>

#include "checker/commands/commands.hpp"
#include "checker/lint/files.hpp"
#include "litmus/io/find.hpp"

namespace shoal::commands {

Status run(const LintArguments& arguments) {
  if (arguments.batch.json && arguments.sarif)
    throw std::invalid_argument("choose one of --json and --sarif");
  return arguments.batch.run(
      "lint", find_shaders(arguments.paths),
      [&](Batch::Files files, const SuiteOptions& suite, const Batch::Deliver& deliver) {
        lint::FileOptions options = arguments.options;
        options.shaders = suite.shaders;
        options.named = arguments.paths;
        options.jobs = suite.jobs;
        options.lint.timeout = suite.check.timeout;
        if (suite.json) options.format = lint::Format::Json;
        if (arguments.sarif) options.format = lint::Format::Sarif;
        return lint::lint_files(files, options, deliver);
      });
}

}  // namespace shoal::commands
