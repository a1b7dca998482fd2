// shoal run
#include <memory>
#include <utility>

#include "checker/run/run_suite.hpp"
#include "cli/batch.hpp"
#include "cli/console.hpp"
#include "litmus/io/find.hpp"
#include "litmus/program.hpp"

namespace shoal::cli {
namespace {

struct RunArguments {
  std::vector<std::string> paths;
  std::string model = "d3d11";
  std::string device;
  std::string fault = "none";
  RunPlan plan;
  std::optional<std::uint64_t> seed;
  Batch batch;
  std::optional<double> seconds;
  bool list = false;
};

Status run(const RunArguments& arguments) {
  if (arguments.list) {
    Console(1).print({list_devices(), ""});
    return Status::Done;
  }
  if (arguments.paths.empty()) throw std::invalid_argument("run needs a test, or --list");
  RunPlan plan = arguments.plan;
  if (!plan.kit.empty()) plan.device.name = "d3d11";
  if (!arguments.device.empty()) plan.device.name = arguments.device;
  plan.device.sim.fault = static_cast<sim::Fault>(index_of(arguments.fault, sim::fault_names));
  plan.run.seed = arguments.seed.value_or(plan.run.seed);

  if (arguments.seconds) plan.run.seconds.emplace(*arguments.seconds);

  const cat::Model model = load_sm5_model(arguments.model);
  return arguments.batch.run(
      "run", find_tests(arguments.paths),
      [&](Batch::Files files, SuiteOptions options, const Batch::Deliver& deliver) {
        options.check.unroll = plan.suite.check.unroll;
        plan.run.timeout = options.check.timeout.value_or(plan.run.timeout);
        plan.run.progress = std::exchange(options.check.progress, nullptr);
        plan.suite = options;
        return run_suite(files, model, plan, deliver);
      });
}

}  // namespace

Command run_command() {
  const auto given = std::make_shared<RunArguments>();
  RunPlan& plan = given->plan;
  std::vector<std::string> devices;
  for (const DeviceKind& kind : device_kinds()) devices.emplace_back(kind.name);
  return {
      .name = "run",
      .summary = "Run many instances of a test on a device, and judge the states seen",
      .options = given->batch.with_options(
          {
              {"tests", "FILE|DIR", "Tests, or folders to search for *.litmus",
               Paths{&given->paths, Paths::Need::Optional}},
              {"--device", "NAME", "sim (the default), cpu, vulkan or d3d11",
               Text{&given->device, devices}},
              {"--list", "", "Name the devices that are present", Switch{&given->list}},
              {"--adapter", "N|NAME", "Which of several Vulkan or Direct3D devices (the first)",
               Text{&plan.run.adapter}},
              {"--via", "NAME", "vkd3d: send DXBC through that translator to Vulkan",
               Text{&plan.device.via, {"vkd3d"}}},
              {"--kit", "DIR", "Write a folder that runs the tests on another machine's d3d11",
               Text{&plan.kit}},
              {"--instances", "N", "How many to run (100000, or fewer for a large dispatch)",
               LongCount{&plan.instances, 1}},
              {"--seconds", "SECONDS", "Stop each test after this long", Seconds{&given->seconds}},
              {"--seed", "S", "For all random choices (1)", LongCount{&given->seed}},
              {"--fault", "NAME",
               "Make sim a faulty driver: drop-sync, ignore-glc, split-atomic, swap-sign or "
               "helper-writes",
               Text{&given->fault, {sim::fault_names.begin(), sim::fault_names.end()}}},
              {"--scalar", "", "Make sim run one instance at a time",
               Switch{&plan.device.sim.scalar}},
              {"--model", "NAME|FILE", "d3d11 (the default), d3d11-acqrel, sc, or a .cat file",
               Text{&given->model}},
              {"--unroll", "N", "How often the judge lets a loop that is not a wait go round",
               Count{&plan.suite.check.unroll}},
          },
          "Give up on a silent device (60), or on a judgement (20), after this long"),
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
