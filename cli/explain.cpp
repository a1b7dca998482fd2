// shoal explain
#include "checker/explain/explain.hpp"

#include <memory>
#include <stdexcept>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/program.hpp"

namespace shoal::cli {
namespace {

struct ExplainArguments {
  std::vector<std::string> paths;
  std::vector<std::string> states;
  std::string model;
  std::string output;
  bool json = false;
  std::optional<std::uint32_t> unroll;
  std::optional<double> timeout;
};

Status run(const ExplainArguments& arguments) {
  if (arguments.paths.size() != 1) throw std::invalid_argument("explain takes one file");
  if (arguments.states.size() > 1) throw std::invalid_argument("explain takes one --state");
  const bool is_printed = arguments.output.empty();
  const ExplanationFormat printed =
      arguments.json ? ExplanationFormat::Json : ExplanationFormat::Text;
  const ExplanationFormat format = is_printed ? printed : explanation_format_of(arguments.output);
  if (arguments.json && format != printed)
    throw std::invalid_argument("with --json, the output is a .json file");
  if (std::error_code missing;
      std::filesystem::equivalent(arguments.paths.front(), arguments.output, missing))
    throw std::invalid_argument("'" + arguments.output +
                                "' is an input, so it cannot be the output");
  ExplainOptions options{.check = {.unroll = arguments.unroll}};
  if (!arguments.states.empty()) options.state = arguments.states.front();
  if (arguments.timeout) options.check.timeout.emplace(*arguments.timeout);

  const Program program = load_program(arguments.paths.front());
  const std::vector<Explanation> all = explain(
      program,
      arguments.model.empty() ? default_model(program.dialect) : load_model(arguments.model),
      options);
  Report report;
  for (const Diagnostic& warning : program.warnings) report.messages += to_string(warning);
  for (const Explanation& one : all) {
    if (one.verdict == Explanation::Verdict::Undecided || one.is_bounded)
      report.status = Status::Undecided;
  }
  if (is_printed) {
    report.output = format_explanations(all, format);
  } else {
    write_file(arguments.output, format_explanations(all, format));
  }
  Console(1).print(report);
  return report.status;
}

}  // namespace

Command explain_command() {
  const auto given = std::make_shared<ExplainArguments>();
  return {
      .name = "explain",
      .summary = "Show why an outcome is allowed, forbidden or undefined",
      .options =
          {
              {"file", "FILE", "A test, in any dialect", Paths{&given->paths}},
              {"--state", "STATE", "Such as \"1:r0.x=1; u0[4]=?\" (the test's condition)",
               Texts{&given->states}},
              {"--model", "NAME|FILE", "A built-in model or a .cat file (that of the dialect)",
               Text{&given->model}},
              {"-o,--output", "OUT", "Write a .svg, .dot, .html or .txt file (print text)",
               Text{&given->output}},
              {"--json", "", "Print JSON Lines", Switch{&given->json}},
              {"--unroll", "N", "How often a loop that is not a wait may go round",
               Count{&given->unroll}},
              {"--timeout", "SECONDS", "Give up after this long", Seconds{&given->timeout}},
          },
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
