// Asks Z3 whether masks can hold, within a limit on its work that does not depend on the machine.
#pragma once

#include <map>
#include <span>
#include <unordered_map>

#include "checker/lint/trace.hpp"
#include "checker/lint/trial.hpp"
#include "checker/term/smt/context.hpp"

namespace shoal::lint {

enum class Answer : std::uint8_t { No, Yes, Unknown };

/// A `max_weight` that keeps addresses and tests, and leaves out most arithmetic on data.
inline constexpr std::uint32_t light_weight = 200;

class Query {
 public:
  /// A term that weighs more than `max_weight` may have any value, unless it is logic on masks.
  /// So may the result of a float operation. The subject's assumption holds throughout. Throws
  /// Undecided if Z3 is not installed.
  Query(const Subject& subject, Terms& terms, std::uint32_t max_weight, const Budget& budget);

  /// Whether all these can hold. The work is charged to the budget, and once that is spent it
  /// throws Undecided.
  Answer ask(std::span<const TermId> masks);

  /// The mask for all inputs so far being small, which makes for short runs and plain reports.
  TermId small_inputs(Terms& terms) const;
  [[nodiscard]] bool left_out_terms() const { return left_out_terms_; }

  /// If so, each answer is Unknown at once.
  [[nodiscard]] bool is_too_large() const;

  /// In the latest solution.
  Word value(TermId term);
  Words inputs();

 private:
  void translate(TermId root);
  [[nodiscard]] bool is_left_out(const Term& term) const;
  smt::Expr build(TermId id);
  smt::Expr build_test(const Term& term);
  smt::Expr build_application(TermId id);
  smt::Expr new_word(Interval range);
  smt::Expr word(TermId id);

  const Subject& subject_;
  const Terms& terms_;
  std::uint32_t max_weight_;
  const Budget& budget_;
  TermId assumed_;
  std::uint64_t charged_ = 0;
  smt::Context z3_;
  std::unordered_map<TermId, smt::Expr> exprs_;  // Booleans for masks, and otherwise words.
  std::map<std::pair<Term::Kind, std::uint32_t>, std::vector<TermId>> applications_;
  bool left_out_terms_ = false;
  std::size_t size_ = 0;  // In additions, or as many gates.
};

}  // namespace shoal::lint
