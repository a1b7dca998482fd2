// shoal check
#include <memory>

#include "cli/command.hpp"

namespace shoal::cli {

Command check_command() {
  const auto given = std::make_shared<commands::CheckArguments>();
  std::vector<std::string> schedulers(scheduler_names.begin(), scheduler_names.end());
  schedulers.emplace_back("all");
  return {
      .name = "check",
      .summary = "List the outcomes that a model allows a litmus test, and give the verdict",
      .options = with_batch_options(
          given->batch,
          {
              {"tests", "FILE|DIR", "Tests, or folders to search for *.litmus and *.test",
               Paths{&given->paths}},
              {"--model", "NAME|FILE",
               "d3d11 or vulkan (the defaults), d3d11-acqrel, vulkan-nochains, sc, or a .cat file",
               Text{&given->model}},
              {"--translate", "MAPPING",
               "Report what a mapping to Vulkan adds: faithful, relaxed, coherent, drop-glc, "
               "narrow-barriers, private-in-group, a file, or the real vkd3d",
               Text{&given->mapping}},
              {"--progress", "NAME",
               "Say whether each test ends under a scheduler: fair, lobe, hsa+obe, hsa, obe, "
               "unfair or all",
               Text{&given->progress, schedulers}},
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
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
