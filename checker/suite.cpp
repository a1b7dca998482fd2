#include "checker/suite.hpp"

#include "checker/check.hpp"
#include "checker/commands/claims.hpp"
#include "checker/commands/compilers.hpp"
#include "checker/commands/each_file.hpp"
#include "checker/commands/translation.hpp"
#include "checker/commands/vkd3d.hpp"
#include "checker/commands/vulkan_shader.hpp"
#include "litmus/io/dialect.hpp"
#include "litmus/json.hpp"
#include "litmus/log.hpp"
#include "litmus/program.hpp"
#include "litmus/report/claims.hpp"
#include "litmus/report/herd_log.hpp"
#include "litmus/report/translation.hpp"

#include <new>
#include "checker/progress/progress.hpp"
#include "checker/support/budget.hpp"
#include "model/ir/vulkan.hpp"
#include "model/sm5/lower/lower.hpp"

namespace shoal {
namespace {

/// Z3 takes milliseconds for each state, and a few data races give a test tens of thousands.
constexpr std::size_t max_vulkan_states_by_smt = 500;

/// With no states, every `forall` holds and no `exists` does, which is rarely what was meant.
Diagnostic no_final_state(const Program& program) {
  return warning_at(
      *program.source, program.position, "this test has no final state",
      program.system.question.filter
          ? "A state comes from an allowed execution that ends and that passes the filter."
          : "A state comes from an allowed execution in which every invocation ends.");
}

Status status_of_verdict(std::string_view word) {
  if (word == "Undecided") return Status::Undecided;
  return word == "Ok" ? Status::Done : Status::Failed;
}

/// A dispatch may have its shader in another file.
std::string defining_text(const Program& program) {
  std::string text = program.source->text;
  if (program.sm5 && program.sm5->dispatch && program.sm5->dispatch->source != program.source)
    text += program.sm5->dispatch->source->text;
  return text;
}

Report report_outcome(Program& program, const cat::Model& model, const SuiteOptions& options) {
  const Question& question = program.system.question;
  CheckOptions limits = options.check;
  if (program.dialect != Dialect::Sm5 && limits.engine == Engine::Smt && !options.max_states_given)
    limits.max_states = max_vulkan_states_by_smt;
  const Budget budget(limits);
  bool is_by_nearest = asks_for_vulkan(program, model);
  Outcome outcome =
      is_by_nearest ? check_by_nearest_tags(program, limits) : check(program.system, model, limits);
  // A few invocations can still do too much for a search of every execution.
  if ((outcome.undecided || outcome.loop_bound) && program.sm5 && program.system.hierarchy &&
      limits.engine == Engine::Auto && !limits.unroll &&
      model.name == default_model(Dialect::Vulkan).name) {
    Program nearest = program;
    nearest.dialect = Dialect::Sm5;
    nearest.system = lower(*program.sm5);
    limits.timeout = budget.left();
    Outcome other = check_by_nearest_tags(nearest, limits);
    is_by_nearest = !other.undecided && !other.loop_bound;
    if (is_by_nearest) {
      outcome = std::move(other);
      program.dialect = nearest.dialect;
      program.system = std::move(nearest.system);
    }
  }
  if (!outcome.undecided && outcome.meeting + outcome.failing == 0)
    program.warnings.push_back(no_final_state(program));
  if (options.herd) {
    return {format_herd_log(program.name, defining_text(program), question, outcome), "",
            status_of(outcome, question.quantifier)};
  }
  limits.timeout = budget.left();
  const ProgressReport progress =
      progress::add_progress(program.system, is_by_nearest ? model_for(program, {}) : model,
                             options.progress, limits, outcome);
  Status status = status_of(outcome, question.quantifier);
  for (const Termination& each : progress.asked) {
    if (each.answer != Termination::Answer::Yes)
      status = worse(status, status_of_verdict(name_of(each.answer)));
  }
  return {options.json ? format_json({program.source->path, program.name, model.name},
                                     program.system, outcome, progress, program.warnings)
                       : format_log(program.name, program.system, outcome, progress),
          "", status};
}

Report report_claims(const Program& program, const cat::Model& model, const SuiteOptions& options) {
  const std::vector<Decision> decisions = decide_claims(program, model, options.check);
  if (options.herd) {  // Claims have no states.
    return {format_herd_log(program.name, "", {}, {}), "",
            status_of_verdict(verdict(program.claims, decisions))};
  }
  return {
      options.json ? format_json(program, model.name, decisions) : format_log(program, decisions),
      "", status_of_verdict(verdict(program.claims, decisions))};
}

Report report_translation(const Program& program, const cat::Model& model,
                          const SuiteOptions& options) {
  const Mapping& mapping = *options.mapping;
  const Translation translation = compare_with_translation(
      program.system,
      options.through_vkd3d ? through_vkd3d(program) : apply_mapping(mapping, program.system),
      model, default_model(Dialect::Vulkan), options.check);
  return {options.json ? format_json(program, model.name, mapping.name, translation)
                       : format_log(program, model.name, mapping.name, translation),
          "",
          worse(status_of_verdict(verdict(translation)),
                translation.loop_bound ? Status::Undecided : Status::Done)};
}

Report report_on(Program program, const std::optional<cat::Model>& given,
                 const SuiteOptions& options) {
  if (options.mapping != nullptr) refuse_vulkan(*program.source);
  if (!options.progress.empty() && !program.claims.empty()) {
    throw InputError(*program.source, program.position, "this test has claims",
                     "--progress takes an SM5 test, or one in Dartagnan's dialect.");
  }
  if (options.mapping != nullptr && is_vulkan_shader(program.system)) {
    throw InputError(*program.source, program.position, "this shader is for Vulkan already",
                     "--translate takes a test for Direct3D.");
  }
  const Engine engine = options.check.engine;
  if (asks_for_vulkan(program, given) && engine != Engine::Whole &&
      (engine != Engine::Auto || suits_vulkan_model(program.system) ||
       (given && given->name != default_model(Dialect::Vulkan).name)))
    program = as_vulkan_test(std::move(program));
  const cat::Model& model =
      asks_for_vulkan(program, given) ? default_model(Dialect::Vulkan) : model_for(program, given);
  Report report = options.mapping != nullptr ? report_translation(program, model, options)
                  : program.claims.empty()   ? report_outcome(program, model, options)
                                             : report_claims(program, model, options);
  for (const Diagnostic& warning : program.warnings) report.messages += to_string(warning);
  return report;
}

Report check_file(const std::filesystem::path& file, const std::optional<cat::Model>& model,
                  const SuiteOptions& options) {
  try {
    return report_on(load_program_with(file, with_compilers(options.shaders)), model, options);
  } catch (const std::bad_alloc&) {
    Outcome outcome;
    outcome.undecided = "memory ran out";
    const std::string name = file.stem().string();
    if (options.herd) return {format_herd_log(name, "", {}, outcome), "", Status::Undecided};
    return {options.json ? format_json({file.string(), name, ""}, {}, outcome, {})
                         : format_log(name, {}, outcome),
            "", Status::Undecided};
  }
}

}  // namespace

Status worse(Status a, Status b) {
  for (const Status status : {Status::BadInput, Status::Failed, Status::Undecided}) {
    if (a == status || b == status) return status;
  }
  return Status::Done;
}

Status status_of(const Outcome& outcome, Quantifier quantifier) {
  if (outcome.undecided) return Status::Undecided;
  if (quantifier == Quantifier::Exists) return Status::Done;
  if (!outcome.ok(quantifier)) return Status::Failed;
  return outcome.loop_bound ? Status::Undecided : Status::Done;
}

Status check_suite(std::span<const std::filesystem::path> files,
                   const std::optional<cat::Model>& model, const SuiteOptions& options,
                   const std::function<void(const Report&)>& deliver) {
  const FileJob job = [&](const std::filesystem::path& file, const SuiteOptions& own) {
    return check_file(file, model, own);
  };
  return report_on_each(files, options, job, deliver);
}

}  // namespace shoal
