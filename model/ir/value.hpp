// A word, or undefined. Undefined is a value like any other, and spreads through arithmetic.
#pragma once

#include <compare>
#include <cstdint>

#include "spec/primitive.hpp"

namespace shoal {

class Value {
 public:
  constexpr Value(Word word = 0) : bits_(word) {}  // Implicit: every word is a value.

  static constexpr Value undefined() {
    Value value;
    value.bits_ = std::uint64_t{1} << 32;
    return value;
  }

  [[nodiscard]] constexpr bool defined() const { return bits_ >> 32 == 0; }
  [[nodiscard]] constexpr Word word() const { return static_cast<Word>(bits_); }
  /// Differs for any two values, for hashing.
  [[nodiscard]] constexpr std::uint64_t key() const { return bits_; }

  /// Unsigned order, with undefined last.
  constexpr auto operator<=>(const Value&) const = default;

 private:
  std::uint64_t bits_;
};

/// An undefined value stands for every value, but no defined value stands for an undefined one.
constexpr bool permits(Value allowed, Value seen) { return !allowed.defined() || allowed == seen; }

/// Only Select can give a defined result from an undefined operand: the one that it passes over.
constexpr Value compute(Primitive primitive, Value a, Value b, Value c = {}) {
  if (!a.defined()) return a;
  if (primitive == Primitive::Select) return a.word() != 0 ? b : c;
  return b.defined() ? compute(primitive, a.word(), b.word()) : b;
}

}  // namespace shoal
