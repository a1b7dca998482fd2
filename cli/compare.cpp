// shoal compare
#include <memory>

#include "cli/command.hpp"
#include "litmus/generate/sketches.hpp"

namespace shoal::cli {

Command compare_command() {
  const auto given = std::make_shared<commands::CompareArguments>();
  return {
      .name = "compare",
      .summary = "Find the smallest tests on which two models differ, or tabulate given ones",
      .options = with_batch_options(
          given->batch,
          {
              {"arguments", "MODEL MODEL [FILE|DIR]", "Two names or .cat files, and then any tests",
               Paths{&given->paths}},
              {"--threads", "N", "Search tests of up to this many invocations (3)",
               Count{&given->threads, 1, generate::max_threads}},
              {"--limit", "N", "Print at most this many tests (3)", Count{&given->limit, 1}},
          },
          "Give up on the search, or on a given test, after this long"),
      .run = [given] { return commands::run(*given); },
  };
}

}  // namespace shoal::cli
