// Float comparisons (22.6), arithmetic (22.10) and conversions (22.13). Where the specification
// leaves a tolerance, each step is rounded to nearest, and nothing is fused.
#include "spec/effects.hpp"
#include "spec/tables.hpp"

namespace shoal::spec {
namespace {

using S = const Sources&;
using enum Primitive;

Expression sum(Expression a, Expression b) { return apply(FloatAdd, a, b); }
Expression product(Expression a, Expression b) { return apply(FloatMultiply, a, b); }
Expression same(Expression a, Expression b) { return apply(FloatEqual, a, b); }
Expression below(Expression a, Expression b) { return apply(FloatLess, a, b); }
Expression at_least(Expression a, Expression b) { return below(b, a) | same(a, b); }
Expression is_nan(Expression a) { return less(float_infinity, a & ~sign_bit); }

template <Primitive Operation>
Results of_one(S s) {
  return apply(Operation, s[0], 0);
}

Results minimum(S s) { return select(below(s[0], s[1]) | is_nan(s[1]), s[0], s[1]); }
Results maximum(S s) { return select(at_least(s[0], s[1]) | is_nan(s[1]), s[0], s[1]); }

/// The difference can round up to 1, which 22.10.7 excludes.
Results fraction(S s) {
  const Expression rest = sum(s[0], apply(RoundDown, s[0], 0) ^ sign_bit);
  return select(equal(rest, float_one), float_one - 1, rest);
}

// How a float's exponent differs from a half's, and the least normal half, as bits of a float.
constexpr Word half_bias = 0x38000000;
constexpr Word least_normal_half = 0x38800000;
constexpr Word half_infinity = 0x7c00;

Results from_half(S s) {
  constexpr Word least_half = 0x33800000;  // 2^-24
  const Expression size = s[0] & 0x7fff;
  const Expression widened =
      (size << 13) + select(less(size, half_infinity), half_bias, 2 * half_bias);
  const Expression denormal = product(apply(UnsignedToFloat, size, 0), least_half);
  return select(less(size, 0x400), denormal, widened) | ((s[0] & 0x8000) << 16);
}

/// Rounds towards zero, so that only an infinity gives an infinity (3.2.2).
Results to_half(S s) {
  constexpr Word per_least_half = 0x4b800000;  // 2^24
  constexpr Word too_large = 0x47800000;       // 2^16
  const Expression size = s[0] & ~sign_bit;
  const Expression denormal = apply(FloatToUnsigned, product(size, per_least_half), 0);
  Expression half = select(less(size, least_normal_half), denormal, (size - half_bias) >> 13);
  half = select(less(size, too_large), half, half_infinity - 1);
  half = select(equal(size, float_infinity), half_infinity, half);
  return select(is_nan(size), 0x7e00, half) | ((s[0] >> 16) & 0x8000);
}

}  // namespace

Expression saturate(Expression a) {
  return select(below(0, a), select(below(a, float_one), a, float_one), 0);
}

Expression normalized(Expression a, bool is_signed, Expression device) {
  constexpr Word half = 0x3f000000;
  constexpr Word two_fifths = 0x3ecccccd;
  constexpr Word three_fifths = 0x3f19999a;
  const Expression size = saturate(is_signed ? a & ~sign_bit : a);
  // The choices come last, so that each result folds where `a` is a constant.
  const auto in_format = [&](Word largest) {
    const Expression scale = apply(UnsignedToFloat, largest >> (is_signed ? 1 : 0), 0);
    const Expression scaled = product(size, scale);
    const auto with = [&](Word bias) {
      return apply(FloatDivide, apply(RoundToZero, sum(scaled, bias), 0), scale);
    };
    const Expression high = with(three_fifths);
    const Expression edge = select(device & 4, high, with(two_fifths));
    return select(device & 2, edge, with(half));
  };
  const Expression wide = in_format(0xffff);
  const Expression rounded = select(device & 1, wide, in_format(0xff));
  // Every format holds 0 and 1 exactly.
  const Expression held = select(equal(size, 0) | equal(size, float_one), size, rounded);
  return is_signed ? select(held, held | (a & sign_bit), 0) : held;
}

std::vector<Instruction> float_instructions() {
  using enum Form;
  using enum Role;
  using enum Type;
  using R = Results;
  const std::vector unary = {Result, Source};
  const std::vector binary = {Result, Source, Source};
  const std::vector ternary = {Result, Source, Source, Source};
  const std::vector sm5 = {Need::ShaderModel5};
  const auto dot = [&](std::string_view name, std::string_view section, std::uint16_t opcode,
                       std::uint8_t width) {
    return Instruction{.name = name,
                       .section = section,
                       .opcode = opcode,
                       .form = Dot,
                       .type = Float,
                       .operands = binary,
                       .width = width};
  };
  // clang-format off
  return {
    {"eq",       "22.6.1",    24, Compute, Float,    binary,  {},  [](S s) -> R { return same(s[0], s[1]); }},
    {"ge",       "22.6.2",    29, Compute, Float,    binary,  {},  [](S s) -> R { return at_least(s[0], s[1]); }},
    {"lt",       "22.6.7",    49, Compute, Float,    binary,  {},  [](S s) -> R { return below(s[0], s[1]); }},
    {"ne",       "22.6.8",    57, Compute, Float,    binary,  {},  [](S s) -> R { return ~same(s[0], s[1]); }},
    {"add",      "22.10.1",    0, Compute, Float,    binary,  {},  [](S s) -> R { return sum(s[0], s[1]); }},
    {"div",      "22.10.2",   14, Compute, Float,    binary,  {},  [](S s) -> R { return apply(FloatDivide, s[0], s[1]); }},
    dot("dp2",   "22.10.3",   15, 2),
    dot("dp3",   "22.10.4",   16, 3),
    dot("dp4",   "22.10.5",   17, 4),
    {"frc",      "22.10.7",   26, Compute, Float,    unary,   {},  fraction},
    {"mad",      "22.10.9",   50, Compute, Float,    ternary, {},  [](S s) -> R { return sum(product(s[0], s[1]), s[2]); }},
    {"max",      "22.10.10",  52, Compute, Float,    binary,  {},  maximum},
    {"min",      "22.10.11",  51, Compute, Float,    binary,  {},  minimum},
    {"mul",      "22.10.12",  56, Compute, Float,    binary,  {},  [](S s) -> R { return product(s[0], s[1]); }},
    {"round_ne", "22.10.14",  64, Compute, Float,    unary,   {},  of_one<RoundNearest>},
    {"round_ni", "22.10.15",  65, Compute, Float,    unary,   {},  of_one<RoundDown>},
    {"round_pi", "22.10.16",  66, Compute, Float,    unary,   {},  of_one<RoundUp>},
    {"round_z",  "22.10.17",  67, Compute, Float,    unary,   {},  of_one<RoundToZero>},
    {"sqrt",     "22.10.21",  75, Compute, Float,    unary,   {},  of_one<SquareRoot>},
    {"f16tof32", "22.13.1",  131, Compute, Bits,     unary,   sm5, from_half},
    {"f32tof16", "22.13.2",  130, Compute, Float,    unary,   sm5, to_half},
    {"ftoi",     "22.13.3",   27, Compute, Float,    unary,   {},  of_one<FloatToSigned>},
    {"ftou",     "22.13.4",   28, Compute, Float,    unary,   {},  of_one<FloatToUnsigned>},
    {"itof",     "22.13.5",   43, Compute, Signed,   unary,   {},  of_one<SignedToFloat>},
    {"utof",     "22.13.6",   86, Compute, Unsigned, unary,   {},  of_one<UnsignedToFloat>},
  };
  // clang-format on
}

}  // namespace shoal::spec
