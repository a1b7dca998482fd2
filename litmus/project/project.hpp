// The files that a team keeps for `lint`: the project file, and a baseline.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "litmus/shaders/options.hpp"
#include "model/results/finding.hpp"

namespace shoal::lint {

struct Project {
  struct Shader {
    std::filesystem::path file{};
    ShaderOptions options{};
    std::optional<Triple> dispatch{};
    std::vector<std::string> settings{};
    std::vector<std::string> assumptions{};
  };

  std::optional<Severity> fail_on{};
  std::optional<std::filesystem::path> baseline{};
  Shader common{};                // The project's own options, with no file.
  std::vector<Shader> shaders{};  // Each has those too.
};

/// Paths in it are relative to its folder. Throws InputError.
Project load_project(const std::filesystem::path& path);

/// From what `lint --json` or `lint --sarif` printed. Throws InputError.
Baseline load_baseline(const std::filesystem::path& path);

}  // namespace shoal::lint
