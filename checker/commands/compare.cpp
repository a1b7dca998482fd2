// shoal compare
#include "checker/generate/compare.hpp"

#include "checker/commands/commands.hpp"
#include "checker/commands/console.hpp"
#include "litmus/generate/sketches.hpp"
#include "litmus/io/find.hpp"
#include "litmus/program.hpp"

namespace shoal::commands {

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

}  // namespace shoal::commands
