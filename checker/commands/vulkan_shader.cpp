#include "checker/commands/vulkan_shader.hpp"

#include <algorithm>

#include "checker/axiomatic/exhaustive.hpp"
#include "checker/check.hpp"
#include "checker/lint/fault.hpp"
#include "checker/lint/lint.hpp"
#include "checker/support/budget.hpp"
#include "litmus/program.hpp"
#include "model/ir/vulkan.hpp"

namespace shoal {

namespace {

/// The other engines would evaluate Direct3D's model, which allows both more and less.
Outcome check_by_runs(const Program& program, CheckOptions options, const Budget& budget) {
  const System& system = program.system;
  options.engine = Engine::Whole;
  Outcome outcome = check(system, model_for(program, std::nullopt), options);
  if (outcome.undecided) return outcome;

  lint::Options search{.dispatch = system.shape.groups, .timeout = budget.left()};
  search.weighs_findings = false;
  const lint::Result races = lint::lint(*program.sm5, search);
  const std::size_t own_flags =
      std::erase_if(outcome.flags, [](const std::string& flag) { return flag != divergence_flag; });
  const bool has_race =
      own_flags != 0 ||
      std::any_of(races.findings.begin(), races.findings.end(), [](const lint::Finding& finding) {
        return lint::is_race(finding.rule) || finding.rule == lint::Rule::SameValueStores;
      });
  if (has_race) {
    outcome.flags.insert(outcome.flags.begin(), "data-race");
  } else if (races.undecided || !races.limits.empty()) {
    outcome.unsearched_flags.emplace_back("data-race");
  }

  // Vulkan may then allow more, so only a witness stands.
  const bool has_private_race =
      has_race && std::any_of(system.memories.begin(), system.memories.end(), is_unordered);
  if (are_nearest_tags_exact(system) && !has_private_race) return outcome;
  if (outcome.is_witnessed(system.question.quantifier) && outcome.witness) {
    outcome.is_partial = true;
    outcome.states.reset();
    return outcome;
  }
  Outcome none;
  none.engine = outcome.engine;
  none.undecided =
      has_private_race
          ? "it has a data race on memory that no barrier orders, which lint shows"
          : "the engine `whole` orders more here than Vulkan does; try fewer invocations";
  return none;
}

}  // namespace

Outcome check_by_nearest_tags(const Program& program, const CheckOptions& options) {
  const Budget budget(options);
  Outcome outcome = check_by_runs(program, options, budget);
  if (!outcome.undecided || options.engine != Engine::Auto || !program.system.wave_sizes.empty())
    return outcome;
  try {
    return check_exhaustively(with_vulkan_tags_alone(program.system),
                              default_model(Dialect::Vulkan), options,
                              Budget(budget, full_effort / 10));
  } catch (const Undecided&) {
    return outcome;
  }
}

}  // namespace shoal
