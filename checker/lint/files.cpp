#include "checker/lint/files.hpp"

#include "checker/support/pool.hpp"
#include "litmus/io/dialect.hpp"
#include "litmus/json.hpp"
#include "litmus/listing.hpp"
#include "litmus/parse.hpp"
#include "litmus/program.hpp"
#include "litmus/report/findings.hpp"
#include "litmus/sm5/settings.hpp"
#include "litmus/source.hpp"

namespace shoal::lint {
namespace {

Test parse_dispatch_test(const SourcePtr& source) {
  Test test = parse_test(source);
  if (!test.dispatch) {
    throw InputError(*test.source, test.columns.front().position, "this test has columns",
                     "lint takes a shader, or a test that has a dispatch.");
  }
  return test;
}

Result lint_vulkan_test(const SourcePtr& source, const FileOptions& options,
                        std::string& messages) {
  Program program = parse_program(source);
  if (options.lint.dispatch || !options.settings.empty()) {
    throw InputError(*source, program.position, "this is a Vulkan test",
                     "--dispatch and --set are for an SM5 shader.");
  }
  for (const Diagnostic& warning : program.warnings) messages += to_string(warning);
  return lint(std::move(program.system), options.lint);
}

Result lint_file(const std::filesystem::path& file, const FileOptions& options,
                 std::string& messages) {
  const bool is_test = file.extension() == ".litmus";
  const SourcePtr source = is_test || file.extension() == ".test" ? read_source(file) : nullptr;
  if (source && dialect_of(source->text) != Dialect::Sm5)
    return lint_vulkan_test(source, options, messages);
  Test test = is_test ? parse_dispatch_test(source) : test_of(load_shader(file));
  for (const Diagnostic& warning : test.warnings) messages += to_string(warning);
  apply_settings(options.settings, test);
  Options own = options.lint;
  if (is_test && !own.dispatch) own.dispatch = test.dispatch->groups;
  return lint(test, own);
}

}  // namespace

Status status_of(const Result& result) {
  if (result.count(Severity::Error) != 0) return Status::Failed;
  return result.undecided ? Status::Undecided : Status::Done;
}

Status lint_files(std::span<const std::filesystem::path> files, const FileOptions& options,
                  const std::function<void(const Report&)>& deliver) {
  Status status = Status::Done;
  std::vector<Result> results;
  std::vector<Diagnostic> errors;
  const Job job = [&](std::size_t index, std::atomic<int>&) -> Delivery {
    Report report;
    std::optional<Result> result;
    std::optional<Diagnostic> error;
    try {
      result = lint_file(files[index], options, report.messages);
      report.status = status_of(*result);
      if (options.format == Format::Text) report.output = format_text(*result);
      if (options.format == Format::Json) report.output = format_json(*result);
    } catch (const InputError& bad) {
      error = bad.diagnostic();
      report = {options.format == Format::Json ? shoal::format_json(*error) : "", bad.what(),
                Status::BadInput};
    }
    return [&, index, report, result, error]() mutable {
      status = worse(status, report.status);
      if (options.format == Format::Sarif) {
        result ? results.push_back(*result) : errors.push_back(*error);
        if (index + 1 == files.size()) report.output = format_sarif(results, errors);
      }
      deliver(report);
    };
  };
  if (files.empty() && options.format == Format::Sarif) deliver({format_sarif({}, {}), ""});
  run_in_order(files.size(), options.jobs, job);
  return status;
}

}  // namespace shoal::lint
