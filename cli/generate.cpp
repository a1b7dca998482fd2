// shoal generate
#include <memory>

#include "cli/command.hpp"
#include "litmus/generate/sketches.hpp"

namespace shoal::cli {

Command generate_command() {
  const auto given = std::make_shared<commands::GenerateArguments>();
  return {
      .name = "generate",
      .summary = "Build tests from critical cycles, or a suite for a driver",
      .options =
          {
              {"--threads", "N", "Every test with this many invocations",
               Count{&given->threads, 1, generate::max_threads}},
              {"--limit", "N", "With more tests than this, take an even spread (20000)",
               Count{&given->limit, 1}},
              {"--conformance", "", "A compact suite for a driver, of up to --threads (3)",
               Switch{&given->conformance}},
              {"--cycle", "EDGES", "One test, such as 'UGlobaldWW Rfe DpAddrdR Fre'",
               Text{&given->cycle}},
              {"--memory", "NAME", "For --cycle: glc (the default), uav or tgsm",
               Text{&given->memory,
                    {generate::storage_names.begin(), generate::storage_names.end()}}},
              {"--groups", "N,N,...", "For --cycle: the group of each invocation (its own)",
               Text{&given->groups}},
              {"--atomics", "", "For --cycle: every access is an atomic", Switch{&given->atomics}},
              {"-o,--output", "DIR", "Where the tests go (standard output, for --cycle)",
               Text{&given->folder}},
              {"--force", "", "Overwrite files that differ", Switch{&given->force}},
              {"--model", "NAME|FILE", "The model of the expected results (d3d11)",
               Text{&given->model}},
              {"--json", "", "Print JSON Lines, one for each test", Switch{&given->json}},
              {"-j,--jobs", "N", "The cores to use (all)", Count{&given->jobs, 1, max_jobs}},
          },
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
