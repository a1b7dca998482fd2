// What a register or a word holds in a run: a value, or a term over the test's `any` words.
#pragma once

#include <cstdint>

#include "checker/term/terms.hpp"

namespace shoal::explore {

/// A hash that stands for a list of values. `scramble` alone takes some short lists of small
/// numbers to one value, which only a source of random bits can afford.
constexpr std::uint64_t digest(std::initializer_list<std::uint64_t> values) {
  std::uint64_t hash = 0x243f6a8885a308d3;
  for (const std::uint64_t value : values) hash = scramble({hash, value});
  return hash;
}

class Cell {
 public:
  constexpr Cell(Value value = {}) : bits_(value.key()) {}  // Implicit: every value fits a cell.

  static Cell of(term::TermId term, const term::Terms& terms) {
    Cell cell(terms.value_of(term).value_or(0));
    if (!terms.value_of(term)) cell.bits_ = term_bit | term;
    return cell;
  }

  [[nodiscard]] bool is_term() const { return (bits_ & term_bit) != 0; }
  [[nodiscard]] bool is_word() const { return bits_ >> 32 == 0; }
  [[nodiscard]] Word word() const { return static_cast<Word>(bits_); }
  /// It must not be a term.
  [[nodiscard]] Value value() const { return is_word() ? word() : Value::undefined(); }
  term::TermId term(term::Terms& terms) const {
    return is_term() ? word() : terms.constant(value());
  }
  [[nodiscard]] std::uint64_t key() const { return bits_; }

  bool operator==(const Cell&) const = default;

 private:
  static constexpr std::uint64_t term_bit = std::uint64_t{1} << 33;

  std::uint64_t bits_;
};

}  // namespace shoal::explore
