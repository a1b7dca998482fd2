// shoal lint
#include <stdexcept>

#include "checker/commands/commands.hpp"
#include "checker/lint/files.hpp"
#include "litmus/io/find.hpp"

namespace shoal::commands {
namespace {

using Listed = std::vector<lint::Project::Shader>;

/// With paths, only those files, each once for each of its entries in the project.
Listed shaders_to_lint(const lint::Project& project, const std::vector<std::string>& paths) {
  if (paths.empty()) return project.shaders;
  Listed chosen;
  for (const std::filesystem::path& file : find_shaders(paths)) {
    const std::size_t before = chosen.size();
    for (const lint::Project::Shader& listed : project.shaders) {
      std::error_code ignored;
      if (std::filesystem::equivalent(file, listed.file, ignored)) chosen.push_back(listed);
    }
    if (chosen.size() == before) chosen.emplace_back(project.common).file = file;
  }
  return chosen;
}

}  // namespace

Status run(const LintArguments& arguments) {
  if (arguments.batch.json && arguments.sarif)
    throw std::invalid_argument("choose one of --json and --sarif");
  if (arguments.paths.empty() && arguments.project.empty())
    throw std::invalid_argument("lint needs a shader, a folder or --project");
  lint::FileOptions options = arguments.options;
  lint::Project project;
  if (!arguments.project.empty()) project = lint::load_project(arguments.project);
  if (!arguments.baseline.empty()) project.baseline = arguments.baseline;
  if (project.baseline) options.baseline = lint::load_baseline(*project.baseline);
  options.fail_on = project.fail_on.value_or(options.fail_on);
  if (!arguments.fail_on.empty())
    options.fail_on =
        arguments.fail_on == "error" ? lint::Severity::Error : lint::Severity::Warning;

  const Listed listed = shaders_to_lint(project, arguments.paths);
  std::vector<std::filesystem::path> all;
  options.named = arguments.paths;
  for (const lint::Project::Shader& shader : listed) all.push_back(shader.file);
  for (const lint::Project::Shader& shader : project.shaders)
    options.named.push_back(shader.file.string());
  return arguments.batch.run(
      "lint", all,
      [&](Batch::Files files, const SuiteOptions& suite, const Batch::Deliver& deliver) {
        for (const std::size_t index : arguments.batch.indices_in_shard(all.size()))
          options.shaders_of_project.push_back(listed[index]);
        options.shaders = suite.shaders;
        options.jobs = suite.jobs;
        options.lint.timeout = suite.check.timeout;
        if (suite.json) options.format = lint::Format::Json;
        if (arguments.sarif) options.format = lint::Format::Sarif;
        return lint::lint_files(files, options, deliver);
      });
}

}  // namespace shoal::commands
