// The scalar types of the source languages, and their arithmetic on words. As in LLVM and SPIR-V,
// an integer has no sign, and each operation says how it reads one. What is computed from a double
// is arbitrary, as in Shader Model 5.
#pragma once

#include <cstdint>
#include <string_view>

#include "model/kernel/builder.hpp"

namespace shoal::kernel {

struct NumberType {
  enum class Kind : std::uint8_t { Bool, Integer, Float };

  Kind kind = Kind::Integer;
  std::uint8_t bits = 32;  // 1 for a Bool; 2 to 64 for an Integer; 16, 32 or 64 for a Float.

  [[nodiscard]] bool is_bool() const { return kind == Kind::Bool; }
  [[nodiscard]] bool is_float() const { return kind == Kind::Float; }
  [[nodiscard]] bool is_wide() const { return bits > 32; }
  bool operator==(const NumberType&) const = default;
};

inline constexpr NumberType bool_type{NumberType::Kind::Bool, 1};
inline constexpr NumberType int16_type{NumberType::Kind::Integer, 16};
inline constexpr NumberType int32_type{NumberType::Kind::Integer, 32};
inline constexpr NumberType int64_type{NumberType::Kind::Integer, 64};
inline constexpr NumberType half_type{NumberType::Kind::Float, 16};
inline constexpr NumberType float_type{NumberType::Kind::Float, 32};
inline constexpr NumberType double_type{NumberType::Kind::Float, 64};

/// Its bits, with zeros above them. A Bool is all ones or zero in `low`.
struct Number {
  /// Takes as many of the low bits as the type has.
  static Number constant(NumberType type, std::uint64_t bits);
  static Number truth(Expression mask) { return {bool_type, mask}; }

  [[nodiscard]] Wide wide() const { return {low, high}; }

  NumberType type = int32_type;
  Expression low{};
  Expression high{};
};

/// Floats take Add, Subtract, Multiply, Divide, Remainder (the sign of the first), Modulo (the sign
/// of the second), Min and Max. For integers, those that have a Signed twin are unsigned. A shift
/// takes a count of any width, modulo the width of what it shifts.
enum class Binary : std::uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,
  SignedDivide,
  Remainder,
  SignedRemainder,
  Modulo,  // Signed.
  And,
  Or,
  Xor,
  ShiftLeft,
  ShiftRight,
  SignedShiftRight,
  Min,
  SignedMin,
  Max,
  SignedMax,
};

/// On floats, all but NotEqual and Unordered are false if an operand is a NaN.
enum class Comparison : std::uint8_t {
  Equal,
  NotEqual,
  Less,
  SignedLess,
  AtMost,
  SignedAtMost,
  Unordered,
};

/// The last four give 32 bits; a search gives the bit's number from the low end, or all ones.
enum class Unary : std::uint8_t {
  Not,
  Negate,
  Absolute,
  ReverseBits,
  CountBits,
  LowestBit,
  HighestBit,
  SignedHighestBit,
};

Number binary(Builder& out, Binary operation, Number a, Number b);
Number unary(Builder& out, Unary operation, Number a);
/// A truth value.
Expression compare(Builder& out, Comparison comparison, Number a, Number b);
Number select(Expression test, Number a, Number b);
/// By value. `is_signed` is said of the integer that it comes from, or else of the one that it
/// becomes. A true Bool is 1, or -1 if signed; anything but zero becomes true. Floats round to
/// nearest, and become integers towards zero, clamped.
Number convert(Builder& out, Number a, NumberType to, bool is_signed);
/// A float row of spec/ on floats of any width: "sqrt", "frc", "round_ne", "mad", "exp" and so on.
Number float_row(Builder& out, std::string_view row, Number a, Number b = {float_type},
                 Number c = {float_type});
/// Some number of this type that depends on `sources`.
Number arbitrary(Builder& out, NumberType type, std::span<const Number> sources = {});

/// A number in a buffer or in shared memory. A Bool takes a word there, which is 0 or 1.
Number load(Builder& out, const Address& address, NumberType type, bool keep = false);
void store(Builder& out, const Address& address, Number value);
/// As Builder::atomic, on 32 or 64 bits.
Number atomic(Builder& out, std::string_view row, const Address& address, Number a, Number b = {});

}  // namespace shoal::kernel
