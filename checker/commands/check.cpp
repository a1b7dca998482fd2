// shoal check
#include <stdexcept>

#include "checker/commands/commands.hpp"
#include "checker/suite.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/io/find.hpp"
#include "litmus/vulkan/mapping.hpp"

namespace shoal::commands {

std::optional<cat::Model> model_named(const std::string& name) {
  return name.empty() ? std::nullopt : std::optional(load_model(name));
}

Status run(const CheckArguments& arguments) {
  if (arguments.herd && (arguments.batch.json || !arguments.mapping.empty()))
    throw std::invalid_argument("--herd cannot go with --json or --translate");
  if (!arguments.progress.empty() && (arguments.herd || !arguments.mapping.empty()))
    throw std::invalid_argument("--progress cannot go with --herd or --translate");
  const std::optional<cat::Model> model = model_named(arguments.model);
  std::optional<Mapping> mapping;
  const bool through_vkd3d = arguments.mapping == "vkd3d";
  if (through_vkd3d) {
    mapping.emplace().name = arguments.mapping;
  } else if (!arguments.mapping.empty()) {
    mapping = load_mapping(arguments.mapping);
  }
  return arguments.batch.run(
      "check", find_tests(arguments.paths, mapping ? Dialects::Sm5 : Dialects::All),
      [&](Batch::Files files, SuiteOptions options, const Batch::Deliver& deliver) {
        options.check.engine = static_cast<Engine>(index_of(arguments.engine, engine_names));
        options.check.unroll = arguments.unroll;
        if (arguments.max_states) options.check.max_states = *arguments.max_states;
        options.max_states_given = arguments.max_states.has_value();
        options.herd = arguments.herd;
        for (const Scheduler scheduler : all_schedulers) {
          if (arguments.progress == "all" || arguments.progress == name_of(scheduler))
            options.progress.push_back(scheduler);
        }
        options.through_vkd3d = through_vkd3d;
        if (mapping) options.mapping = &*mapping;
        return check_suite(files, model, options, deliver);
      });
}

}  // namespace shoal::commands
