// Z3 behind one small wrapper, which folds constants. The library is loaded on first use, since
// linking it would cost each run of `shoal` more time than most checks take.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "checker/support/budget.hpp"
#include "spec/primitive.hpp"

namespace shoal::smt {

/// Z3 is not installed.
class NoSolver : public Undecided {
 public:
  using Undecided::Undecided;
};

/// A Boolean, a 32-bit word or a rank. It lives as long as its Context.
struct Expr {
  void* ast = nullptr;

  bool operator==(const Expr&) const = default;
};

class Context {
 public:
  /// Throws Undecided if Z3 is not installed.
  Context();

  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  [[nodiscard]] Expr truth(bool value) const { return value ? true_ : false_; }
  Expr word(Word value);
  Expr new_bool();
  Expr new_word();
  Expr new_rank();

  Expr negate(Expr a);
  Expr all(std::vector<Expr> parts);
  Expr any(std::vector<Expr> parts);
  Expr implies(Expr a, Expr b) { return any({negate(a), b}); }
  Expr equal(Expr a, Expr b);
  Expr choose(Expr test, Expr a, Expr b);
  Expr ranks_below(Expr a, Expr b);
  Expr compute(Primitive primitive, Expr a, Expr b, Expr c);

  void require(Expr fact);
  /// Whether the facts and `given`, which are variables or their negations, can all hold. Throws
  /// Undecided if Z3 gives up. Once the time has run out, the Context may only be destroyed.
  bool satisfiable(std::span<const Expr> given, const Budget& budget);

  /// What Z3 has done so far, in the deductions of a Budget. It is the same on every machine.
  [[nodiscard]] std::uint64_t work() const;

  /// In the solution that `satisfiable` last found.
  bool holds(Expr test);
  Word value(Expr word);

 private:
  struct State;

  Expr evaluate(Expr expr);

  std::shared_ptr<State> state_;
  Expr true_;
  Expr false_;
};

}  // namespace shoal::smt
