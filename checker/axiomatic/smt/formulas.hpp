// A Problem's literals and terms as Z3 formulas.
#pragma once

#include <map>
#include <vector>

#include "checker/axiomatic/encode/problem.hpp"
#include "checker/term/smt/context.hpp"
#include "model/results/outcome.hpp"

namespace shoal::smt {

/// A value that may be undefined, in which case `word` means nothing.
struct SymbolicValue {
  Expr word;
  Expr defined;
};

class Formulas {
 public:
  /// Requires all the problem's constraints of `z3`.
  Formulas(const symbolic::Problem& problem, const Budget& budget, Context& z3);

  Expr of(symbolic::Lit lit);
  [[nodiscard]] const SymbolicValue& of_term(symbolic::TermId term) const { return values_[term]; }

  /// The `any` words that the test can read, in the last solution.
  std::vector<InputWord> inputs();

 private:
  void add_circuit(const Budget& budget);
  void add_graph(const symbolic::Digraph& graph);
  void add_link(const symbolic::Link& link);
  void add_reader(symbolic::TermId term);
  void forbid_circular_values(const std::vector<bool>& used);
  SymbolicValue translate(const symbolic::Term& term);
  SymbolicValue initial(MemoryId id, symbolic::TermId index);
  Expr contents(MemoryId id, Word first, Word end, Expr index);

  const symbolic::Problem& problem_;
  Context& z3_;
  std::vector<Expr> variables_;
  std::vector<SymbolicValue> values_;
  std::map<std::pair<MemoryId, Word>, Expr> inputs_;
};

}  // namespace shoal::smt
