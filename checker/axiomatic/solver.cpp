#include "checker/axiomatic/solver.hpp"

#include "checker/axiomatic/enumerate/solver.hpp"
#include "checker/axiomatic/smt/solver.hpp"

namespace shoal {
namespace {

/// A search for one execution that takes more steps than this is better left to Z3, which learns.
constexpr std::uint64_t patience = 2'000'000;

/// Gives each query to `enumerate`, and to Z3 if it is out of that engine's reach.
class AutoSolver final : public Solver {
 public:
  AutoSolver(const symbolic::Problem& problem, const CheckOptions& options, const Budget& budget)
      : problem_(problem),
        options_(options),
        budget_(budget),
        first_(enumerate::make_solver(problem, options, budget, patience)) {}

  std::optional<StateSet> list(Given given, std::size_t limit) override {
    return ask([&](Solver& solver) { return solver.list(given, limit); });
  }
  bool exists(Given given) override {
    return ask([&](Solver& solver) { return solver.exists(given); });
  }
  std::optional<Witness> example(Given given) override {
    return ask([&](Solver& solver) { return solver.example(given); });
  }
  [[nodiscard]] const char* name() const override { return (second_ ? second_ : first_)->name(); }

 private:
  template <class Query>
  std::invoke_result_t<Query, Solver&> ask(Query query) {
    try {
      return query(*first_);
    } catch (const OutOfReach&) {
      if (!second_) second_ = smt::make_solver(problem_, options_, budget_);
    }
    return query(*second_);
  }

  const symbolic::Problem& problem_;
  const CheckOptions& options_;
  const Budget& budget_;
  std::unique_ptr<Solver> first_;
  std::unique_ptr<Solver> second_;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const symbolic::Problem& problem, const CheckOptions& options,
                                    const Budget& budget) {
  switch (options.engine) {
    case Engine::Enumerate: return enumerate::make_solver(problem, options, budget, std::nullopt);
    case Engine::Smt: return smt::make_solver(problem, options, budget);
    case Engine::Auto:
    case Engine::Whole: break;
  }
  return std::make_unique<AutoSolver>(problem, options, budget);
}

}  // namespace shoal
