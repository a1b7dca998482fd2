#include "checker/judge/verify.hpp"

#include <fmt/core.h>

#include <set>

#include "checker/commands/compilers.hpp"
#include "checker/commands/each_file.hpp"
#include "checker/judge/dump.hpp"
#include "checker/judge/judge.hpp"
#include "checker/support/pool.hpp"
#include "litmus/parse.hpp"
#include "litmus/program.hpp"
#include "litmus/results/report.hpp"
#include "litmus/results/results.hpp"
#include "litmus/source.hpp"

namespace shoal {
namespace {

constexpr const char* log_rule = "A log names its tests as their first lines do.";

struct Verification {
  Report report;
  std::string test{};         // Its name, if the log has results for it.
  std::string passed_over{};  // Its name, if the log has none.
};

bool is_about_the_run(const results::Section& section) {
  return section.test.empty() && !section.error.empty();
}

void add_runner_error(const Subject& subject, std::string_view error, bool json, Report& report) {
  const std::size_t colon = error.find(": ");
  if (json) {
    report.output +=
        results::failure_json(subject, error.substr(0, colon), error.substr(colon + 2));
  }
  report.messages +=
      fmt::format("{}: error: {} did not run: {}\n", subject.file, subject.test, error);
  report.status = worse(report.status, Status::Undecided);
}

Verification verify_test(const std::filesystem::path& file, const results::Log& log,
                         const std::optional<cat::Model>& given, const SuiteOptions& options) {
  Verification done;
  Report& report = done.report;
  try {
    const Program test = load_with_states(file, options.shaders);
    const cat::Model& model = model_for(test, given);
    for (const results::Section& section : log.sections) {
      if (is_about_the_run(section) || (!section.test.empty() && section.test != test.name))
        continue;
      done.test = test.name;
      if (!section.error.empty()) {
        add_runner_error({test.source->path, test.name, model.name}, section.error, options.json,
                         report);
        if (section.histogram.counts.empty()) continue;
      }
      const Program asked = with_headings(test, log, section);
      const Judgement judgement = judge(asked, section.histogram, model, options.check);
      const auto format = options.json ? results::judgement_json : results::judgement_text;
      report.output +=
          format({test.source->path, test.name, model.name}, "", asked.system.question, judgement);
      report.status = worse(report.status, status_of(judgement.worst()));
    }
    report.is_skipped = done.test.empty();
    if (report.is_skipped) done.passed_over = test.name;
  } catch (const InputError& error) {
    report = report_on(error, options.json);
  }
  return done;
}

}  // namespace

Status status_of(Ruling::Kind kind) {
  if (kind == Ruling::Kind::Forbidden) return Status::Failed;
  return kind == Ruling::Kind::Allowed ? Status::Done : Status::Undecided;
}

Program load_with_states(const std::filesystem::path& file, const ShaderOptions& options) {
  Program program = load_program_with(file, with_compilers(options));
  if (program.dialect != Dialect::Khronos) return program;
  throw InputError(*program.source, program.position, "this test has no states to count",
                   "A test in Khronos's format makes claims, which `shoal check` decides.");
}

Status verify_log(std::span<const std::filesystem::path> tests, const std::filesystem::path& path,
                  const std::optional<cat::Model>& model, const SuiteOptions& options,
                  const std::function<void(const Report&)>& deliver) {
  const results::Log log = results::load_log(path);
  std::set<std::string> unjudged;
  std::string run_errors;
  for (const results::Section& section : log.sections) {
    if (is_about_the_run(section)) {
      run_errors +=
          fmt::format("{}: error: the runner stopped: {}\n", path.string(), section.error);
    } else {
      unjudged.insert(section.test);
    }
  }
  if (tests.size() > 1 && unjudged.contains(""))
    throw InputError(*log.source, {}, "this log does not say which test it is for",
                     "Give such a log one test.");
  Status status = Status::Done;
  bool has_match = false;
  std::vector<std::string> passed_over;
  const Job job = [&](std::size_t index, std::atomic<int>& idle_cores) -> Delivery {
    SuiteOptions own = options;
    own.check.idle_cores = &idle_cores;
    return [&, done = verify_test(tests[index], log, model, own)] {
      has_match |= !done.test.empty();
      unjudged.erase(done.test);
      if (done.report.is_skipped) passed_over.push_back(done.passed_over);
      status = worse(status, done.report.status);
      deliver(done.report);
    };
  };
  run_in_order(tests.size(), options.jobs, job);
  if (!run_errors.empty()) {
    status = worse(status, Status::Undecided);
    deliver({"", run_errors});
  } else if (!has_match && !tests.empty() && status != Status::BadInput) {
    throw InputError(*log.source, {},
                     fmt::format("this log has results for {}{}, but for no test that was given",
                                 *unjudged.begin(), unjudged.size() > 1 ? " and others" : ""),
                     log_rule);
  }
  if (!passed_over.empty()) {
    deliver({"", fmt::format("{}: note: {} of the tests given not in this log, and so not judged, "
                             "such as {}\n",
                             path.string(), passed_over.size(), passed_over.front())});
  }
  unjudged.erase("");  // A log that names no test is for the one that was given.
  if (has_match && !unjudged.empty()) {
    deliver({"", fmt::format("{}: note: {} of its tests not given, and so not judged, such as {}\n",
                             path.string(), unjudged.size(), *unjudged.begin())});
  }
  return status;
}

Report verify_dumps(const std::filesystem::path& file, std::span<const std::string> arguments,
                    const std::optional<cat::Model>& given, const SuiteOptions& options) {
  const cat::Model& model = given ? *given : default_model(Dialect::Sm5);
  Test test = parse_test_with(read_source(file), with_compilers(options.shaders));
  const std::vector<Dump> dumps = load_dumps(arguments, test);
  const std::string path = test.source->path;
  const std::string name = test.name;
  const Ruling ruling = judge_dumps(std::move(test), dumps, model, options.check);
  const auto format = options.json ? results::ruling_json : results::ruling_text;
  return {format({path, name, model.name}, ruling), "", status_of(ruling.kind)};
}

}  // namespace shoal
