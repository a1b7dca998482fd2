// shoal repair
#include "checker/repair/repair.hpp"

#include <memory>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/program.hpp"
#include "litmus/report/json_record.hpp"
#include "spec/rules.hpp"

namespace shoal::cli {
namespace {

struct RepairArguments {
  std::vector<std::string> paths;
  std::string model = "d3d11";
  std::string output;
  repair::Options options;
  std::optional<double> timeout;
  bool force = false;
  bool json = false;
};

Status run(const RepairArguments& given) {
  if (given.paths.size() != 1) throw std::invalid_argument("repair takes one file");
  repair::Options options = given.options;
  if (given.timeout) options.timeout = std::chrono::duration<double>(*given.timeout);
  const repair::Mend mend = repair::mend_file(given.paths[0], load_sm5_model(given.model), options);
  if (mend.text && !given.output.empty()) write_new_file(given.output, *mend.text, given.force);
  Report report;
  if (given.json) {
    JsonRecord record;
    record.add("file", given.paths[0])
        .add("changes", mend.changes)
        .add("conclusion", mend.conclusion);
    report.output = (mend.text ? record.add("text", *mend.text) : record).line();
  } else {
    for (const std::string& change : mend.changes) report.messages += change + '\n';
    report.messages += mend.conclusion + '\n';
    if (given.output.empty()) report.output = mend.text.value_or("");
  }
  Console(1).print(report);
  return mend.status;
}

}  // namespace

Command repair_command() {
  const auto given = std::make_shared<RepairArguments>();
  return {
      .name = "repair",
      .summary = "Print a test or a shader with the cheapest syncs and flags that mend it",
      .options =
          {
              {"file", "FILE", "A test, a listing or a DXBC container", Paths{&given->paths}},
              {"--relax", "", "Take out the syncs and flags that are not needed",
               Switch{&given->options.relax}},
              {"-o,--output", "FILE", "Where the result goes (standard output)",
               Text{&given->output}},
              {"--force", "", "Overwrite that file", Switch{&given->force}},
              {"--model", "NAME|FILE", "d3d11 (the default), d3d11-acqrel, sc, or a .cat file",
               Text{&given->model}},
              {"--unroll", "N", "How often a loop that is not a wait may go round",
               Count{&given->options.unroll}},
              {"--dispatch", "X,Y,Z", "For a shader, as in lint",
               Shape{&given->options.dispatch, spec::max_groups}},
              {"--set", "SETTING", "For a shader, as in lint", Texts{&given->options.settings}},
              {"--json", "", "Print one line of JSON", Switch{&given->json}},
              {"--timeout", "SECONDS", "Give the best mend so far after this long (20)",
               Seconds{&given->timeout}},
          },
      .run = [given] { return run(*given); },
  };
}

}  // namespace shoal::cli
