#include "spec/primitive.hpp"

#include <cmath>
#include <cstring>

namespace shoal {
namespace {

Word flushed(Word bits) { return (bits & float_infinity) == 0 ? bits & sign_bit : bits; }

float as_float(Word bits) {
  bits = flushed(bits);
  float value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

Word as_bits(float value) {
  Word bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return std::isnan(value) ? float_nan : flushed(bits);
}

/// Done here, as <cmath> would bring in a shared library that takes time to load.
Word rounded(Primitive how, Word bits) {
  constexpr float whole = 0x1p23F;  // From here up, a float has no fraction.
  const float size = as_float(bits & ~sign_bit);
  if (std::isnan(size) || size >= whole) return as_bits(as_float(bits));
  const bool negative = (bits & sign_bit) != 0;
  const bool away = how == (negative ? Primitive::RoundDown : Primitive::RoundUp);
  float result = size + whole - whole;
  if (away && result < size) result += 1;
  if (!away && how != Primitive::RoundNearest && result > size) result -= 1;
  return as_bits(result) | (bits & sign_bit);
}

/// Towards zero, clamped to the range, and 0 for a NaN (22.13.3).
Word truncated(float value, std::int64_t least, std::int64_t most) {
  if (std::isnan(value)) return 0;
  if (value <= static_cast<float>(least)) return static_cast<Word>(least);
  return static_cast<Word>(value >= static_cast<float>(most) ? most
                                                             : static_cast<std::int64_t>(value));
}

}  // namespace

Word compute_float(Primitive primitive, Word a, Word b) {
  const float x = as_float(a);
  const float y = as_float(b);
  switch (primitive) {
    case Primitive::FloatAdd: return as_bits(x + y);
    case Primitive::FloatMultiply: return as_bits(x * y);
    case Primitive::FloatDivide: return as_bits(x / y);
    case Primitive::FloatEqual: return x == y ? all_ones : 0;
    case Primitive::FloatLess: return x < y ? all_ones : 0;
    case Primitive::SquareRoot: return as_bits(std::sqrt(x));
    case Primitive::FloatToSigned: return truncated(x, INT32_MIN, INT32_MAX);
    case Primitive::FloatToUnsigned: return truncated(x, 0, UINT32_MAX);
    case Primitive::SignedToFloat: return as_bits(static_cast<float>(static_cast<std::int32_t>(a)));
    case Primitive::UnsignedToFloat: return as_bits(static_cast<float>(a));
    default: return rounded(primitive, a);
  }
}

}  // namespace shoal
