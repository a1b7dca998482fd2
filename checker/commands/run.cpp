// shoal run
#include <utility>

#include "checker/commands/commands.hpp"
#include "checker/commands/console.hpp"
#include "checker/run/run_suite.hpp"
#include "litmus/io/find.hpp"

namespace shoal::commands {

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

  const std::optional<cat::Model> model = model_named(arguments.model);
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

}  // namespace shoal::commands
