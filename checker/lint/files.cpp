#include "checker/lint/files.hpp"

#include <fmt/core.h>

#include "checker/commands/compilers.hpp"
#include "checker/lint/silence.hpp"
#include "checker/support/pool.hpp"
#include "litmus/io/dialect.hpp"
#include "litmus/io/find.hpp"
#include "litmus/json.hpp"
#include "litmus/listing.hpp"
#include "litmus/parse.hpp"
#include "litmus/program.hpp"
#include "litmus/report/findings.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/sm5/assumptions.hpp"
#include "litmus/sm5/settings.hpp"
#include "litmus/source.hpp"
#include "litmus/spirv/read.hpp"

namespace shoal::lint {
namespace {

Test parse_dispatch_test(const SourcePtr& source, const ShaderOptions& options) {
  Test test = parse_test_with(source, options);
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

Result lint_dispatch(Test test, const FileOptions& options, std::string& messages) {
  for (const Diagnostic& warning : test.warnings) messages += to_string(warning);
  apply_settings(options.settings, test);
  Options own = options.lint;
  if (!options.assumptions.empty()) own.assumption = parse_assumptions(options.assumptions, test);
  return lint(test, own);
}

template <class Item>
void put_first(const std::vector<Item>& more, std::vector<Item>& list) {
  list.insert(list.begin(), more.begin(), more.end());
}

/// It leaves out the parts that grow with the number of files.
FileOptions options_for(std::size_t index, const FileOptions& all) {
  FileOptions own{all.lint, all.settings, all.jobs, all.format, all.shaders, {}, all.assumptions};
  if (all.shaders_of_project.empty()) return own;
  const Project::Shader& listed = all.shaders_of_project.at(index);
  if (!own.lint.dispatch) own.lint.dispatch = listed.dispatch;
  if (!own.shaders.entry) own.shaders.entry = listed.options.entry;
  if (!own.shaders.profile) own.shaders.profile = listed.options.profile;
  if (!own.shaders.wave_size) own.shaders.wave_size = listed.options.wave_size;
  put_first(listed.settings, own.settings);
  put_first(listed.assumptions, own.assumptions);
  put_first(listed.options.defines, own.shaders.defines);
  put_first(listed.options.includes, own.shaders.includes);
  put_first(listed.options.overrides, own.shaders.overrides);
  put_first(listed.options.dxc_arguments, own.shaders.dxc_arguments);
  return own;
}

/// One result for each entry point.
std::vector<Result> lint_file(const std::filesystem::path& file, FileOptions options,
                              std::string& messages) {
  options.shaders = with_compilers(std::move(options.shaders));
  const bool is_test = file.extension() == ".litmus";
  const SourcePtr source = is_test || file.extension() == ".test" ? read_source(file) : nullptr;
  if (source && dialect_of(source->text) != Dialect::Sm5)
    return {lint_vulkan_test(source, options, messages)};
  if (is_test) {
    Test test = parse_dispatch_test(source, options.shaders);
    if (!options.lint.dispatch) options.lint.dispatch = test.dispatch->groups;
    return {lint_dispatch(std::move(test), options, messages)};
  }
  options.shaders.has_open_inputs = options.settings.empty();
  const Source bytes = read_shader_file(file);
  if (spirv::is_test(bytes.text)) return {lint_vulkan_test(read_source(file), options, messages)};
  const auto lint_shader = [&] {
    return lint_dispatch(test_of(read_shader(bytes, options.shaders)), options, messages);
  };
  const std::vector<std::string> entries = entry_points(bytes, options.shaders);
  if (entries.size() <= 1) {
    if (!entries.empty()) options.shaders.entry = entries.front();
    return {lint_shader()};
  }
  std::vector<Result> results;
  for (const std::string& entry : entries) {
    options.shaders.entry = entry;
    results.emplace_back(lint_shader()).entry = entry;
  }
  return results;
}

bool was_found_in_folder(const std::filesystem::path& file, const FileOptions& options) {
  return !options.named.empty() &&
         std::count(options.named.begin(), options.named.end(), file.string()) == 0;
}

struct Linted {
  Report report{};
  std::vector<Result> results{};
  std::optional<Diagnostic> error{};
};

Linted report_on_file(const std::filesystem::path& file, std::size_t index,
                      const FileOptions& options) {
  Linted done;
  Report& report = done.report;
  try {
    done.results = lint_file(file, options_for(index, options), report.messages);
  } catch (const InputError& bad) {
    const bool may_be_no_shader = dynamic_cast<const NoShader*>(&bad) != nullptr || is_header(file);
    if (may_be_no_shader && was_found_in_folder(file, options)) {
      report.messages =
          fmt::format("{}: note: passed over: {}\n", file.string(), bad.diagnostic().message);
      report.is_skipped = true;
      return done;
    }
    done.error = bad.diagnostic();
    report = {options.format == Format::Json ? shoal::format_json(*done.error) : "", bad.what(),
              Status::BadInput};
  }
  for (Result& result : done.results) {
    add_fingerprints(result);  // They now take in the entry point.
    drop_known(options.baseline, result);
    report.status = worse(report.status,
                          result.count(options.fail_on) != 0 ? Status::Failed : status_of(result));
    if (options.format == Format::Text)
      report.output += format_text_with(result, {options.shows_premises, options.is_for_msvc});
    if (options.format == Format::Json) report.output += format_json(result);
  }
  return done;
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
    return [&, index, done = report_on_file(files[index], index, options)]() mutable {
      status = worse(status, done.report.status);
      if (options.format == Format::Sarif) {
        results.insert(results.end(), done.results.begin(), done.results.end());
        if (done.error) errors.push_back(*done.error);
        if (index + 1 == files.size()) done.report.output = format_sarif(results, errors);
      }
      deliver(done.report);
    };
  };
  if (files.empty() && options.format == Format::Sarif) deliver({format_sarif({}, {}), ""});
  run_in_order(files.size(), options.jobs, job);
  return status;
}

}  // namespace shoal::lint
