// What each command is given, and the function that carries it out. Each prints its results, gives
// the exit status, and throws std::invalid_argument for arguments that do not go together.
#pragma once

#include <algorithm>

#include "checker/commands/batch.hpp"
#include "checker/lint/files.hpp"
#include "checker/repair/repair.hpp"
#include "checker/run/run_suite.hpp"

namespace shoal::commands {

struct CheckArguments {
  std::vector<std::string> paths;
  std::string model;
  std::string mapping;
  std::string engine = "auto";
  std::string progress;
  std::optional<std::uint32_t> unroll;
  std::optional<std::uint32_t> max_states;
  bool herd = false;
  Batch batch;
};
Status run(const CheckArguments& arguments);

struct LintArguments {
  std::vector<std::string> paths;
  lint::FileOptions options;
  Batch batch;
  bool sarif = false;
  std::string baseline;
  std::string fail_on;
  std::string project;
};
Status run(const LintArguments& arguments);

struct RunArguments {
  std::vector<std::string> paths;
  std::string model;
  std::string device;
  std::string fault = "none";
  RunPlan plan;
  std::optional<std::uint64_t> seed;
  Batch batch;
  std::optional<double> seconds;
  bool list = false;
};
Status run(const RunArguments& arguments);

struct VerifyArguments {
  std::vector<std::string> paths;
  std::vector<std::string> dumps;
  std::string model;
  std::optional<std::uint32_t> unroll;
  Batch batch;
};
Status run(const VerifyArguments& arguments);

struct ExportArguments {
  std::vector<std::string> paths;
  std::string target;
  std::string output;
  ShaderOptions shaders;
};
Status run(const ExportArguments& arguments);

struct ExplainArguments {
  std::string progress;
  std::vector<std::string> paths;
  std::vector<std::string> states;
  std::string model;
  std::string output;
  bool json = false;
  std::optional<std::uint32_t> unroll;
  std::optional<double> timeout;
  ShaderOptions shaders;
};
Status run(const ExplainArguments& arguments);

struct SpecArguments {
  std::vector<std::string> names;
  bool markdown = false;
  bool json = false;
};
Status run(const SpecArguments& arguments);

struct GenerateArguments {
  std::string folder;
  std::string cycle;
  std::string groups;
  std::string memory = "glc";
  std::string model = "d3d11";
  std::optional<std::uint32_t> threads;
  std::optional<std::uint32_t> limit;
  std::optional<std::uint32_t> jobs;
  bool atomics = false;
  bool conformance = false;
  bool force = false;
  bool json = false;
};
Status run(const GenerateArguments& given);

struct RepairArguments {
  std::vector<std::string> paths;
  std::string model = "d3d11";
  std::string output;
  repair::Options options;
  std::optional<double> timeout;
  bool force = false;
  bool json = false;
};
Status run(const RepairArguments& given);

struct CompareArguments {
  std::vector<std::string> paths;

  std::optional<std::uint32_t> threads;
  std::optional<std::uint32_t> limit;
  Batch batch;
};
Status run(const CompareArguments& given);

/// The forms that `export` writes.
std::vector<std::string> export_forms();

/// With no name there is no model, and each test has that of its dialect.
std::optional<cat::Model> model_named(const std::string& name);

/// Which of the choices an option has taken.
inline std::size_t index_of(const std::string& text, std::span<const std::string_view> choices) {
  return static_cast<std::size_t>(std::find(choices.begin(), choices.end(), text) -
                                  choices.begin());
}

}  // namespace shoal::commands
