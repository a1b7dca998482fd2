// What each engine can do with a Problem.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "checker/axiomatic/encode/problem.hpp"
#include "checker/support/budget.hpp"
#include "checker/support/state_set.hpp"
#include "model/results/outcome.hpp"

namespace shoal {

/// Each query is about the allowed executions in which all of `given` hold. Each may throw
/// Undecided.
class Solver {
 public:
  using Given = std::initializer_list<symbolic::Lit>;

  virtual ~Solver() = default;

  /// Their final states, unless there are more than `limit`.
  virtual std::optional<StateSet> list(Given given, std::size_t limit) = 0;
  virtual bool exists(Given given) = 0;
  /// One of them; the same one at any number of threads.
  virtual std::optional<Witness> example(Given given) = 0;

  /// The engine that has answered.
  [[nodiscard]] virtual const char* name() const = 0;
};

/// The solver that the options choose. It refers to all three arguments.
std::unique_ptr<Solver> make_solver(const symbolic::Problem& problem, const CheckOptions& options,
                                    const Budget& budget);

}  // namespace shoal
