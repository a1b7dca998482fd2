// Arithmetic on scalars, as in model/kernel/numbers.hpp, with two additions: operands of the wrong
// types are refused, and constants are computed even where a device's result is only approximate or
// has 64 bits. WGSL's abstract floats are such constants.
#pragma once

#include <optional>
#include <string_view>

#include "litmus/shading/types.hpp"

namespace shoal::shading {

using kernel::Binary;
using kernel::Comparison;
using kernel::Unary;

/// The bits of a constant.
std::optional<std::uint64_t> bits_of(const Number& number);
/// A constant of any type, with the nearest value.
Number constant_of(NumberType type, double value);
inline Number word(Expression value) { return {kernel::int32_type, value}; }

class Arithmetic {
 public:
  explicit Arithmetic(Builder& builder) : out(builder) {}

  [[nodiscard]] Number binary(Binary operation, const Number& a, const Number& b) const;
  [[nodiscard]] Number unary(Unary operation, const Number& a) const;
  [[nodiscard]] Expression compare(Comparison comparison, const Number& a, const Number& b) const;
  [[nodiscard]] Number select(Expression test, const Number& a, const Number& b) const;
  [[nodiscard]] Number convert(const Number& a, NumberType to, bool is_signed) const;
  /// One of "sqrt", "round_ne", "round_ni", "round_pi" and "round_z".
  [[nodiscard]] Number row(std::string_view name, const Number& a) const;
  /// `exact` of constants, and otherwise some float that depends on the operands.
  [[nodiscard]] Number approximate(double (*exact)(double, double), const Number& a,
                                   const Number& b) const;
  /// An index or a count, as one word. One that needs more is all ones.
  [[nodiscard]] Expression index(const Number& a, bool is_signed = true) const;

  /// One operation on each pair. A lone scalar goes with each of the other's.
  [[nodiscard]] Numbers each(Binary operation, const Numbers& a, const Numbers& b) const;
  /// The same bits, with the lowest first, as scalars of another type.
  [[nodiscard]] Numbers bitcast(const Numbers& from, NumberType to) const;
  /// Has the types of `shape`.
  [[nodiscard]] Numbers arbitrary(Numbers shape, const Numbers& sources) const;

  /// Refuses the operation unless this holds.
  void require(bool has_right_operands) const;

  Builder& out;
};

/// The type of operand that a lone scalar stands for each component of.
inline const Number& spread(const Numbers& numbers, std::size_t index) {
  return numbers[numbers.size() == 1 ? 0 : index];
}

}  // namespace shoal::shading
