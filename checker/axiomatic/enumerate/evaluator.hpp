// Works out terms in a partial execution, on demand. Where a term needs a choice that is still
// open, it says which, and the search makes that one next: so only choices that matter are tried.
#pragma once

#include <cstdint>
#include <vector>

#include "checker/axiomatic/enumerate/assignment.hpp"

namespace shoal::enumerate {

using symbolic::TermId;

/// What stands in the way of a goal: an open literal, `always` if nothing does, or `never` if the
/// goal cannot be met.
struct Need {
  Lit lit;
  /// Whether to choose it is to bet on a write or a branch that nothing has led to yet.
  bool is_guess = false;
};

class Evaluator {
 public:
  Evaluator(const symbolic::Problem& problem, const Assignment& assignment);

  Need evaluate(TermId term) {
    return status_[term] == Status::Known ? Need{symbolic::always} : work_out(term);
  }
  [[nodiscard]] Value value(TermId term) const { return values_[term]; }

  [[nodiscard]] std::size_t mark() const { return trail_.size(); }
  void undo(std::size_t mark);

 private:
  enum class Status : std::uint16_t { Unknown, Begun, Known };

  /// How far one term has got: to its value, or to an operand or a literal that it needs first.
  struct Attempt {
    enum class Kind : std::uint8_t { Done, NeedsTerm, NeedsLit, NeedsGuess };
    Kind kind;
    std::uint32_t needed = 0;
    Value value{};
  };

  Need work_out(TermId term);
  [[nodiscard]] Attempt attempt(const symbolic::Term& term) const;
  [[nodiscard]] Attempt attempt_compute(const symbolic::Term& term) const;
  [[nodiscard]] Attempt attempt_read(const symbolic::Reader& reader) const;
  [[nodiscard]] Attempt attempt_initial(const symbolic::Term& term) const;
  [[nodiscard]] Attempt operand(TermId term) const;

  const symbolic::Problem& problem_;
  const Assignment& assignment_;
  std::vector<Status> status_;
  std::vector<Value> values_;
  std::vector<TermId> trail_;
  std::vector<TermId> stack_;
};

}  // namespace shoal::enumerate
