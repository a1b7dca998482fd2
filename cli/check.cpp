// shoal check
#include <memory>
#include <stdexcept>

#include "checker/suite.hpp"
#include "cli/batch.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/io/find.hpp"
#include "litmus/vulkan/mapping.hpp"

namespace shoal::cli {
namespace {

struct CheckArguments {
  std::vector<std::string> paths;
  std::string model;
  std::string mapping;
  std::string engine = "auto";
  std::optional<std::uint32_t> unroll;
  std::optional<std::uint32_t> max_states;
  bool herd = false;
  Batch batch;
};

Status run(const CheckArguments& arguments) {
  if (arguments.herd && (arguments.batch.json || !arguments.mapping.empty()))
    throw std::invalid_argument("--herd cannot go with --json or --translate");
  std::optional<cat::Model> model;
  if (!arguments.model.empty()) model = load_model(arguments.model);
  std::optional<Mapping> mapping;
  if (!arguments.mapping.empty()) mapping = load_mapping(arguments.mapping);
  return arguments.batch.run(
      "check", find_tests(arguments.paths, mapping ? Dialects::Sm5 : Dialects::All),
      [&](Batch::Files files, SuiteOptions options, const Batch::Deliver& deliver) {
        options.check.engine = static_cast<Engine>(index_of(arguments.engine, engine_names));
        options.check.unroll = arguments.unroll;
        if (arguments.max_states) options.check.max_states = *arguments.max_states;
        options.max_states_given = arguments.max_states.has_value();
        options.herd = arguments.herd;
        if (mapping) options.mapping = &*mapping;
        return check_suite(files, model, options, deliver);
      });
}

}  // namespace

Command check_command() {
  const auto given = std::make_shared<CheckArguments>();
  return {
      .name = "check",
      .summary = "List the outcomes that a model allows a litmus test, and give the verdict",
      .options = given->batch.with_options(
          {
              {"tests", "FILE|DIR", "Tests, or folders to search for *.litmus and *.test",
               Paths{&given->paths}},
              {"--model", "NAME|FILE",
               "d3d11 or vulkan (the defaults), d3d11-acqrel, vulkan-nochains, sc, or a .cat file",
               Text{&given->model}},
              {"--translate", "MAPPING",
               "Report what a mapping to Vulkan adds: faithful, relaxed, coherent, drop-glc, "
               "narrow-barriers, private-in-group, or a file",
               Text{&given->mapping}},
              {"--engine", "NAME", "auto (the default), enumerate, smt or whole",
               Text{&given->engine, {engine_names.begin(), engine_names.end()}}},
              {"--unroll", "N", "How often a loop that is not a wait may go round",
               Count{&given->unroll}},
              {"--max-states", "N", "List no states if there are more than this (100000)",
               Count{&given->max_states}},
              {"--herd", "", "Print a strict herd log, for mcompare7 and msum7",
               Switch{&given->herd}},
          },
          "Call a test Undecided after this long"),
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
