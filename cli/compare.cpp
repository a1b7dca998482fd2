// shoal compare
#include "checker/generate/compare.hpp"

#include <memory>

#include "cli/batch.hpp"
#include "cli/console.hpp"
#include "litmus/generate/sketches.hpp"
#include "litmus/io/find.hpp"
#include "litmus/program.hpp"

namespace shoal::cli {
namespace {

struct CompareArguments {
  std::vector<std::string> paths;

  std::optional<std::uint32_t> threads;
  std::optional<std::uint32_t> limit;
  Batch batch;
};

Status run(const CompareArguments& given) {
  if (given.paths.size() < 2)
    throw std::invalid_argument("compare takes two models, and then any tests");
  cat::Model first = load_sm5_model(given.paths[0]);
  cat::Model second = load_sm5_model(given.paths[1]);
  if (first.name == second.name) {
    first.name = given.paths[0];
    second.name = given.paths[1];
  }
  if (given.paths.size() > 2) {
    return given.batch.run(
        "compare", find_tests(std::span(given.paths).subspan(2)),
        [&](Batch::Files files, const SuiteOptions& options, const Batch::Deliver& deliver) {
          return generate::compare_on(files, first, second, options, deliver);
        });
  }
  const generate::Request request{given.threads.value_or(3), given.limit.value_or(3),
                                  given.batch.jobs.value_or(0)};
  std::optional<std::chrono::duration<double>> timeout;
  if (given.batch.timeout) timeout.emplace(*given.batch.timeout);
  const Report report = report_on(find_differences(first, second, request, timeout), first, second,
                                  request, given.batch.json);
  Console(1).print(report);
  return report.status;
}

}  // namespace

Command compare_command() {
  const auto given = std::make_shared<CompareArguments>();
  return {
      .name = "compare",
      .summary = "Find the smallest tests on which two models differ, or tabulate given ones",
      .options = given->batch.with_options(
          {
              {"arguments", "MODEL MODEL [FILE|DIR]", "Two names or .cat files, and then any tests",
               Paths{&given->paths}},
              {"--threads", "N", "Search tests of up to this many invocations (3)",
               Count{&given->threads, 1, generate::max_threads}},
              {"--limit", "N", "Print at most this many tests (3)", Count{&given->limit, 1}},
          },
          "Give up on the search, or on a given test, after this long"),
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
