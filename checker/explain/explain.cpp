#include "checker/explain/explain.hpp"

#include <fmt/core.h>

#include "checker/check.hpp"
#include "checker/commands/claims.hpp"
#include "checker/explain/hang.hpp"
#include "checker/explain/narrate.hpp"
#include "checker/progress/progress.hpp"
#include "litmus/program.hpp"
#include "litmus/report/explanation/state.hpp"
#include "litmus/source.hpp"
#include "model/ir/waves.hpp"

namespace shoal {
namespace {

/// A dispatch with more is not searched execution by execution.
constexpr std::size_t max_searched_invocations = 8;

Explanation explain_outcome(const Program& program, const cat::Model& model,
                            const CheckOptions& options) {
  using namespace explaining;
  const System& system = program.system;
  std::string obstacle = fmt::format("{} invocations", system.invocations.size());
  const Budget whole(options);
  try {
    if (!system.is_dispatch || system.invocations.size() <= max_searched_invocations) {
      const Budget budget(whole, system.is_dispatch ? 2 * brief_effort : full_effort);
      return narrate(program, model, account_for(system, model, options, budget));
    }
  } catch (const Undecided& reason) {
    obstacle = reason.what();
  }
  CheckOptions rest = options;
  rest.timeout = whole.left();
  return narrate_large(program, model, rest, obstacle);
}

/// Keeps only a size of wave at which there is a witness, if there is any.
std::optional<Word> settle_wave_size(System& system, const cat::Model& model,
                                     const CheckOptions& options) {
  const Budget budget(options);
  for (const Word size : std::vector(system.wave_sizes)) {
    CheckOptions rest = options;
    rest.timeout = budget.left();
    System sized = with_wave_size(system, size);
    if (!check(sized, model, rest).is_witnessed(system.question.quantifier)) continue;
    system = std::move(sized);
    return size;
  }
  return std::nullopt;
}

/// The condition without its quantifier.
std::string subject_of(const Question& question) {
  const std::string formula = question.text.substr(question.text.find(' ') + 1);
  return question.quantifier == Quantifier::Forall ? "a state that breaks " + question.text
                                                   : formula;
}

}  // namespace

std::vector<Explanation> explain(Program program, const cat::Model& model,
                                 const ExplainOptions& options) {
  require_fit(program, model);
  if (options.state) ask_about_state(*options.state, program);
  const std::optional<Word> wave_size = settle_wave_size(program.system, model, options.check);
  std::vector<Explanation> all;
  const auto add_termination = [&](const Termination& termination) {
    Explanation& one =
        all.emplace_back(explaining::narrate_termination(program.system, termination));
    one.test = program.name;
    one.model = model.name;
  };
  if (options.progress) {
    add_termination(
        progress::decide(program.system, model, {{*options.progress}}, options.check).front());
    return all;
  }
  const auto add = [&](const cat::Model& under, std::string subject) {
    Explanation& one = all.emplace_back(explain_outcome(program, under, options.check));
    one.test = program.name;
    one.model = model.name;
    one.subject = std::move(subject);
    if (wave_size) one.paragraphs.push_back({fmt::format("A wave has {} lanes here.", *wave_size)});
  };
  if (program.claims.empty()) add(model, subject_of(program.system.question));
  if (program.claims.empty() && !options.state) {
    const Termination fair = progress::find_hang(program.system, model, options.check);
    if (fair.answer == Termination::Answer::No) add_termination(fair);
  }
  for (const Claim& claim : program.claims) {
    cat::Model under = model_of_claim(claim, *program.source, model);
    for (const cat::Axiom& axiom : model.axioms) {
      if (axiom.is_flag) under.axioms.push_back(axiom);
    }
    const std::string& text = claim.written.text;
    add(under, fmt::format("{} (line {})", text.substr(text.find(' ') + 1), claim.written.line));
  }
  return all;
}

std::string explain_source(std::string text, const cat::Model* model, ExplanationFormat format,
                           const ExplainOptions& options) {
  Program program = parse_program(make_source("test.litmus", std::move(text)));
  const cat::Model& chosen = model != nullptr ? *model : default_model(program.dialect);
  return format_explanations(explain(std::move(program), chosen, options), format);
}

}  // namespace shoal
