#include "checker/axiomatic/smt/solver.hpp"

#include "checker/axiomatic/smt/formulas.hpp"

namespace shoal::smt {
namespace {

class SmtSolver final : public Solver {
 public:
  SmtSolver(const symbolic::Problem& problem, const CheckOptions& options, const Budget& budget)
      : problem_(problem),
        progress_(options.progress),
        budget_(budget),
        formulas_(problem, budget, z3_) {}

  std::optional<StateSet> list(Given given, std::size_t limit) override {
    std::vector<Expr> assumed = translate(given);
    const Expr listing =
        assumed.emplace_back(z3_.new_bool());  // Only this query skips known states.
    StateSet states(problem_.listed);
    while (z3_.satisfiable(assumed, budget_)) {
      if (states.size() == limit) return std::nullopt;
      const std::vector<Value> state = final_state();
      states.add(state);
      z3_.require(z3_.implies(listing, differs_from(state)));
      if (progress_ != nullptr) ++progress_->states;
    }
    return states;
  }

  bool exists(Given given) override { return z3_.satisfiable(translate(given), budget_); }

  std::optional<Witness> example(Given given) override {
    if (!exists(given)) return std::nullopt;
    return Witness{formulas_.inputs(), final_state()};
  }

  [[nodiscard]] const char* name() const override { return "smt"; }

 private:
  std::vector<Expr> translate(Given given) {
    std::vector<Expr> assumed;
    for (const symbolic::Lit lit : given) {
      if (lit != symbolic::always) assumed.push_back(formulas_.of(lit));
    }
    return assumed;
  }

  std::vector<Value> final_state() {
    std::vector<Value> state;
    for (std::size_t name = 0; name < problem_.listed.size(); ++name) {
      const auto [word, defined] = formulas_.of_term(problem_.finals[name]);
      state.push_back(z3_.holds(defined) ? z3_.value(word) : Value::undefined());
    }
    return state;
  }

  Expr differs_from(const std::vector<Value>& state) {
    std::vector<Expr> differences;
    for (std::size_t name = 0; name < state.size(); ++name) {
      const auto [word, defined] = formulas_.of_term(problem_.finals[name]);
      differences.push_back(
          state[name].defined()
              ? z3_.negate(z3_.all({defined, z3_.equal(word, z3_.word(state[name].word()))}))
              : defined);
    }
    return z3_.any(differences);
  }

  const symbolic::Problem& problem_;
  Progress* progress_;
  const Budget& budget_;
  Context z3_;
  Formulas formulas_;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const symbolic::Problem& problem, const CheckOptions& options,
                                    const Budget& budget) {
  return std::make_unique<SmtSolver>(problem, options, budget);
}

}  // namespace shoal::smt
