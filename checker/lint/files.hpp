// Lints files, and reports on each as `shoal lint` prints it.
#pragma once

#include <string>
#include <vector>

#include "checker/lint/lint.hpp"
#include "checker/suite.hpp"
#include "litmus/project/project.hpp"

namespace shoal::lint {

enum class Format : std::uint8_t { Text, Json, Sarif };

struct FileOptions {
  Options lint{};
  std::vector<std::string> settings{};  // Statements of a set-up block, such as "cb0 = [64, 1]".
  unsigned jobs = 0;                    // The cores to use; 0 for all.
  Format format = Format::Text;
  ShaderOptions shaders{};
  /// If there are any: the paths that the user gave. Other files were found in folders, and are
  /// passed over if they have no entry point or no compiler.
  std::vector<std::string> named{};
  std::vector<std::string> assumptions{};  // Formulas, as in litmus/sm5/assumptions.hpp.
  Baseline baseline{};
  Severity fail_on = Severity::Error;
  bool shows_premises = false;
  /// If there are any, one for each file: what a project says of it. The above comes first.
  std::vector<Project::Shader> shaders_of_project{};
  bool is_for_msvc = false;
};

Status status_of(const Result& result);

/// Each file is a listing, a container, a dispatch test or a Vulkan test. Otherwise as check_suite.
/// SARIF is one document, which comes with the last file's report.
Status lint_files(std::span<const std::filesystem::path> files, const FileOptions& options,
                  const std::function<void(const Report&)>& deliver);

}  // namespace shoal::lint
