#include "checker/run/run_suite.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "checker/commands/compilers.hpp"
#include "checker/commands/each_file.hpp"
#include "checker/judge/judge.hpp"
#include "checker/judge/verify.hpp"
#include "checker/platform/host.hpp"
#include "checker/run/gpu/d3d11.hpp"
#include "checker/run/gpu/vulkan.hpp"
#include "litmus/io/dialect.hpp"
#include "litmus/program.hpp"
#include "litmus/results/report.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/sm5/directives.hpp"

namespace shoal {
namespace {

constexpr std::uint64_t usual_invocations = std::uint64_t{1} << 20;  // In all of a run's instances.
constexpr std::uint64_t without_end = std::uint64_t{1} << 60;

RunOptions options_for(const System& system, const RunPlan& plan) {
  RunOptions options = plan.run;
  options.jobs = plan.suite.jobs == 0 ? platform::available_cores() : plan.suite.jobs;
  const std::uint64_t usual = std::clamp<std::uint64_t>(
      usual_invocations / system.invocations.size(), 1, RunOptions().instances);
  options.instances = plan.instances.value_or(options.seconds ? without_end : usual);
  return options;
}

/// A short run gets a short judgement, unless --timeout says otherwise.
CheckOptions judging_options(const RunPlan& plan) {
  using Seconds = std::chrono::duration<double>;
  CheckOptions options = plan.suite.check;
  if (!options.timeout && plan.run.seconds && *plan.run.seconds < usual_time_to_judge)
    options.timeout = std::max(*plan.run.seconds, Seconds(1));
  return options;
}

/// A Vulkan driver may fuse and reorder the floats of GLSL, whatever the test declares.
void allow_for_compiler(Program& program, const DeviceChoice& device) {
  if (device.name == "vulkan") {
    program.sm5.value().declarations.directives.push_back(
        {.opcode = dcl::global_flags, .controls = global_flag::refactoring});
  }
}

Report run_test(Program test, const std::optional<cat::Model>& given, const RunPlan& plan,
                std::optional<Kit>& kit) {
  const bool runs_module = plan.device.name == "vulkan" && plan.device.via.empty() && test.sm5 &&
                           test.sm5->declarations.is_kernel();
  if (given || runs_module) test = for_model(std::move(test), given);
  const cat::Model& model = model_for(test, given);
  const RunOptions options = options_for(test.system, plan);
  const Subject subject{test.source->path, test.name, model.name};
  Report report;
  for (const Diagnostic& warning : test.warnings) report.messages += to_string(warning);
  try {
    if (kit) {
      refuse_vulkan(*test.source);
      refuse_kernel(test.sm5->declarations, "a kit");
      kit->add(*test.sm5, options);
      return report;
    }
    const Run run = runs_module ? run_module(*test.sm5, with_compilers(plan.suite.shaders), options)
                                : run_on(plan.device, test, options);
    allow_for_compiler(test, plan.device);
    const Judgement judgement = judge(test, run.histogram, model, judging_options(plan));
    const auto format = plan.suite.json ? results::judgement_json : results::judgement_text;
    report.output = format(subject, run.device, test.system.question, judgement);
    report.status = status_of(judgement.worst());
  } catch (const DeviceError& error) {
    if (error.kind() == DeviceError::Kind::Missing) throw;
    const bool has_failed = error.kind() == DeviceError::Kind::Failed;
    if (plan.suite.json)
      report.output =
          results::failure_json(subject, has_failed ? "failed" : "unsupported", error.what());
    report.messages += fmt::format("{}: error: {} {}: {}\n", subject.file, plan.device.name,
                                   has_failed ? "failed" : "cannot run this test", error.what());
    report.status = has_failed ? Status::Undecided : Status::BadInput;
  }
  return report;
}

}  // namespace

Status run_suite(std::span<const std::filesystem::path> files,
                 const std::optional<cat::Model>& model, const RunPlan& plan,
                 const std::function<void(const Report&)>& deliver) {
  std::optional<Kit> kit;
  if (!plan.kit.empty()) {
    if (plan.device.name != "d3d11" || !plan.device.via.empty())
      throw std::invalid_argument("--kit is for --device d3d11");
    kit.emplace(plan.kit);
  }
  Status status = Status::Done;
  for (const std::filesystem::path& file : files) {
    Report report;
    try {
      report = run_test(load_with_states(file, plan.suite.shaders), model, plan, kit);
    } catch (const InputError& error) {
      report = report_on(error, plan.suite.json);
    }
    status = worse(status, report.status);
    deliver(report);
  }
  if (kit) deliver({"", kit->write()});
  return status;
}

}  // namespace shoal
