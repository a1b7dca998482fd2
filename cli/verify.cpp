// shoal verify
#include "checker/judge/verify.hpp"

#include <memory>

#include "checker/commands/each_file.hpp"
#include "cli/batch.hpp"
#include "litmus/io/find.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/program.hpp"

namespace shoal::cli {
namespace {

struct VerifyArguments {
  std::vector<std::string> paths;
  std::vector<std::string> dumps;
  std::string model = "d3d11";
  std::optional<std::uint32_t> unroll;
  Batch batch;
};

Status run(const VerifyArguments& arguments) {
  const std::span<const std::string> paths = arguments.paths;
  if (arguments.dumps.empty() == (paths.size() == 1))
    throw std::invalid_argument("verify takes TEST... LOG, or one TEST and --dump u0=FILE");
  const cat::Model model = load_sm5_model(arguments.model);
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

}  // namespace

Command verify_command() {
  const auto given = std::make_shared<VerifyArguments>();
  return {
      .name = "verify",
      .summary = "Judge a log or a memory dump that some driver produced",
      .options = given->batch.with_options(
          {
              {"files", "TEST... [LOG]",
               "Tests or folders, and then a log: litmus7's histograms, CSV or JSON",
               Paths{&given->paths}},
              {"--dump", "u0=FILE", "In place of a log: what a UAV ended as; may be repeated",
               Texts{&given->dumps}},
              {"--model", "NAME|FILE", "d3d11 (the default), d3d11-acqrel, sc, or a .cat file",
               Text{&given->model}},
              {"--unroll", "N", "How often a loop that is not a wait may go round",
               Count{&given->unroll}},
          },
          "Give up on a judgement after this long (20)"),
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
