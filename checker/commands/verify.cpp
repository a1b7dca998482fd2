// shoal verify
#include "checker/judge/verify.hpp"

#include "checker/commands/commands.hpp"
#include "checker/commands/each_file.hpp"
#include "litmus/io/find.hpp"
#include "litmus/io/output_file.hpp"

namespace shoal::commands {

Status run(const VerifyArguments& arguments) {
  const std::span<const std::string> paths = arguments.paths;
  if (arguments.dumps.empty() == (paths.size() == 1))
    throw std::invalid_argument("verify takes TEST... LOG, or one TEST and --dump u0=FILE");
  const std::optional<cat::Model> model = model_named(arguments.model);
  const bool has_log = arguments.dumps.empty();
  if (has_log && !arguments.batch.junit.empty())
    require_not_among(arguments.batch.junit, {{paths.back()}});
  return arguments.batch.run(
      "verify",
      has_log ? find_tests(paths.first(paths.size() - 1))
              : std::vector<std::filesystem::path>{paths[0]},
      [&](Batch::Files files, SuiteOptions options, const Batch::Deliver& deliver) {
        options.check.unroll = arguments.unroll;
        if (has_log) return verify_log(files, paths.back(), model, options, deliver);
        const FileJob job = [&](const std::filesystem::path& file, const SuiteOptions& own) {
          return verify_dumps(file, arguments.dumps, model, own);
        };
        return report_on_each(files, options, job, deliver);
      });
}

}  // namespace shoal::commands
