// shoal explain
#include "checker/explain/explain.hpp"

#include <stdexcept>

#include "checker/commands/commands.hpp"
#include "checker/commands/compilers.hpp"
#include "checker/commands/console.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/program.hpp"

namespace shoal::commands {

Status run(const ExplainArguments& arguments) {
  if (arguments.paths.size() != 1) throw std::invalid_argument("explain takes one file");
  if (arguments.states.size() > 1) throw std::invalid_argument("explain takes one --state");
  const bool is_printed = arguments.output.empty();
  const ExplanationFormat printed =
      arguments.json ? ExplanationFormat::Json : ExplanationFormat::Text;
  const ExplanationFormat format = is_printed ? printed : explanation_format_of(arguments.output);
  if (arguments.json && format != printed)
    throw std::invalid_argument("with --json, the output is a .json file");
  require_not_among(arguments.output, {{arguments.paths.front()}});
  ExplainOptions options{.check = {.unroll = arguments.unroll}};
  if (!arguments.states.empty()) options.state = arguments.states.front();
  if (!arguments.progress.empty()) {
    if (options.state) throw std::invalid_argument("--progress cannot go with --state");
    options.progress = static_cast<Scheduler>(index_of(arguments.progress, scheduler_names));
  }
  if (arguments.timeout) options.check.timeout.emplace(*arguments.timeout);

  Program loaded = load_program_with(arguments.paths.front(), with_compilers(arguments.shaders));
  const std::optional<cat::Model> given = model_named(arguments.model);
  const Program program = for_model(std::move(loaded), given);
  const std::vector<Explanation> all = explain(program, model_for(program, given), options);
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

}  // namespace shoal::commands
