// shoal run
#include <memory>

#include "cli/command.hpp"

namespace shoal::cli {

Command run_command() {
  const auto given = std::make_shared<commands::RunArguments>();
  RunPlan& plan = given->plan;
  std::vector<std::string> devices;
  for (const DeviceKind& kind : device_kinds()) devices.emplace_back(kind.name);
  return {
      .name = "run",
      .summary = "Run many instances of a test on a device, and judge the states seen",
      .options = with_batch_options(
          given->batch,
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
              {"--model", "NAME|FILE",
               "d3d11 or vulkan (the defaults), d3d11-acqrel, sc, or a .cat file",
               Text{&given->model}},
              {"--unroll", "N", "How often the judge lets a loop that is not a wait go round",
               Count{&plan.suite.check.unroll}},
          },
          "Give up on a silent device (60), or on a judgement (20), after this long"),
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
