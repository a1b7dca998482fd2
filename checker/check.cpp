#include "checker/check.hpp"

#include <algorithm>
#include <new>

#include "checker/axiomatic/exhaustive.hpp"
#include "checker/explore/engine.hpp"
#include "checker/explore/wave_sizes.hpp"
#include "checker/progress/progress.hpp"
#include "litmus/program.hpp"
#include "model/sm5/lower/lower.hpp"

namespace shoal {
namespace {

constexpr std::size_t max_invocations_to_list = 8;

/// Below this many atomics that commute, trying their orders costs less than finding out that they
/// do.
constexpr std::size_t many_commuting_atomics = 7;

std::size_t count_commuting_atomics(const System& system) {
  std::size_t count = 0;
  for (const Routine& routine : system.routines) {
    for (const Step& step : routine.steps) {
      const auto* update = std::get_if<step::Update>(&step.action);
      const auto* jump = std::get_if<step::Jump>(&step.action);
      if (update != nullptr && update->family != 0) ++count;
      if (jump != nullptr && &routine.steps[0] + jump->target <= &step)
        count *= many_commuting_atomics;
    }
    if (count >= many_commuting_atomics) break;
  }
  return count;
}

bool covers_model(const Outcome& outcome) {
  return outcome.unsearched_flags.empty() && outcome.unused_axioms.empty();
}

Outcome check_columns(const System& system, const cat::Model& model, const CheckOptions& options,
                      const Budget& budget) {
  if (!options.unroll && !has_inputs(system) &&
      count_commuting_atomics(system) >= many_commuting_atomics) {
    try {
      std::optional<Outcome> outcome =
          explore::check_if_conflict_free(system, model, options, budget);
      if (outcome && covers_model(*outcome)) return std::move(*outcome);
    } catch (const OutOfReach&) {
      return check_exhaustively(system, model, options, budget);
    }
  }
  return check_exhaustively(system, model, options, budget);
}

Outcome check_dispatch(const System& system, const cat::Model& model, CheckOptions options,
                       const Budget& budget) {
  std::optional<Outcome> outcome;
  std::string obstacle;
  // With many invocations, a search of every execution ends soon or never.
  const bool is_few = system.invocations.size() <= 2 * max_invocations_to_list;
  std::optional<std::uint64_t> effort = is_few ? full_effort : full_effort / 10;
  try {
    outcome = explore::check(system, model, options, budget);
    const bool could_list = !outcome->states &&
                            system.invocations.size() <= max_invocations_to_list &&
                            !has_inputs(system);
    if (covers_model(*outcome)) {
      if (!could_list) return std::move(*outcome);
      options.engine = Engine::Enumerate;
      effort = brief_effort;
    }
  } catch (const OutOfReach& reason) {
    obstacle = reason.what();
    if (options.timeout) effort.reset();
  }
  try {
    Outcome exhaustive = check_exhaustively(system, model, options, Budget(budget, effort));
    return outcome && exhaustive.loop_bound ? std::move(*outcome) : std::move(exhaustive);
  } catch (const Undecided& reason) {
    if (!outcome) throw Undecided(obstacle + "; in a search of every execution, " + reason.what());
  }
  return std::move(*outcome);
}

/// Each step of `enumerate` is costly under Vulkan's model, and Z3 learns from its failures.
Outcome check_on_vulkan(const System& system, const cat::Model& model, CheckOptions options,
                        const Budget& budget) {
  constexpr std::size_t max_states_by_smt = 64;
  const std::size_t wanted = options.max_states;
  for (const std::size_t max_states : {wanted, std::size_t{0}}) {
    try {
      options.max_states = max_states;
      return check_exhaustively(system, model, options, Budget(budget, brief_effort));
    } catch (const Undecided&) {
      budget.check();
    }
  }
  options.engine = Engine::Smt;
  options.max_states = std::min(wanted, max_states_by_smt);
  return check_exhaustively(system, model, options, budget);
}

Outcome decide(const System& system, const cat::Model& model, const CheckOptions& options) {
  const Budget budget(options);
  if (system.hierarchy) {
    if (options.engine == Engine::Whole) throw Undecided("the engine `whole` takes only SM5 tests");
    if (options.engine == Engine::Auto && system.is_dispatch)
      return check_on_vulkan(system, model, options, budget);
    if (options.engine == Engine::Auto && !options.unroll) {
      if (std::optional<Outcome> outcome = progress::check_by_graph(system, model, options))
        return std::move(*outcome);
    }
    return check_exhaustively(system, model, options, budget);
  }
  if (options.engine == Engine::Whole) return explore::check(system, model, options, budget);
  if (options.engine != Engine::Auto) return check_exhaustively(system, model, options, budget);
  return system.is_dispatch ? check_dispatch(system, model, options, budget)
                            : check_columns(system, model, options, budget);
}

}  // namespace

Outcome check(const System& system, const cat::Model& model, const CheckOptions& options) {
  Outcome outcome;
  outcome.engine = engine_names[static_cast<std::size_t>(options.engine)];
  try {
    outcome = system.wave_sizes.empty()
                  ? decide(system, model, options)
                  : explore::at_each_wave_size(system, options,
                                               [&](const System& sized, const CheckOptions& rest) {
                                                 return decide(sized, model, rest);
                                               });
  } catch (const Undecided& reason) {
    outcome.undecided = reason.what();
  } catch (const std::bad_alloc&) {
    outcome.undecided = "memory ran out";
  }
  return outcome;
}

Outcome check(const Test& test, const cat::Model& model, const CheckOptions& options) {
  require_sm5_model(model);
  return check(lower(test), model, options);
}

}  // namespace shoal
