// shoal repair
#include "checker/repair/repair.hpp"

#include "checker/commands/commands.hpp"
#include "checker/commands/console.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/program.hpp"
#include "litmus/report/json_record.hpp"

namespace shoal::commands {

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

}  // namespace shoal::commands
