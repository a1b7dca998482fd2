// The engine's value domain. The words that a test leaves open are terms in a proof, and guesses in
// a run that looks for a witness.
#pragma once

#include <optional>
#include <vector>

#include "checker/explore/cell.hpp"
#include "checker/explore/plan.hpp"
#include "model/results/outcome.hpp"

namespace shoal::explore {

class Inputs {
 public:
  using Value = Cell;

  /// With a seed, each open word gets a value that tends to lie on an edge.
  Inputs(const System& system, term::Terms& terms, std::optional<std::uint64_t> seed)
      : system_(&system), terms_(&terms), seed_(seed) {}

  static Cell constant(shoal::Value value) { return value; }
  static std::optional<Word> word(Cell cell) {
    return cell.is_word() ? std::optional(cell.word()) : std::nullopt;
  }
  Cell freeze(const step::Freeze& step, Cell value, Cell address);
  /// Random bits, in a run with a seed.
  std::uint64_t draw() { return scramble({*seed_, draws_++, 1}); }
  Cell initial(MemoryId id, Cell index);
  Cell arbitrary(const step::Arbitrary& step);
  Cell compute(Primitive primitive, Cell a, Cell b, Cell c = {});

  /// A branch or an address needs a word. Throws OutOfReach if the cell is a term.
  static shoal::Value concrete(Cell cell);

  /// The guess, for each `any` word.
  [[nodiscard]] std::vector<InputWord> guessed() const;

 private:
  [[nodiscard]] Word guess(std::uint64_t memory, std::uint64_t index) const;

  const System* system_;
  term::Terms* terms_;
  std::uint64_t draws_ = 0;
  std::optional<std::uint64_t> seed_;
  std::uint32_t arbitraries_ = 0;
};

inline Cell Inputs::compute(Primitive primitive, Cell a, Cell b, Cell c) {
  if (!a.is_term() && !b.is_term() && !c.is_term())
    return shoal::compute(primitive, a.value(), b.value(), c.value());
  const term::TermId first = a.term(*terms_);
  const term::TermId second = b.term(*terms_);
  return Cell::of(terms_->compute(primitive, first, second, c.term(*terms_)), *terms_);
}

}  // namespace shoal::explore
