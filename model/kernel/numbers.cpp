#include "model/kernel/numbers.hpp"

#include <algorithm>
#include <bit>
#include <vector>

namespace shoal::kernel {
namespace {

using spec::apply;

constexpr Word two_to_the_32 = 0x4f800000;

Word low_mask(unsigned bits) { return bits >= 32 ? all_ones : (Word{1} << bits) - 1; }

/// Clears what lies above the type's bits.
Number cut(NumberType type, Wide value) {
  if (type.is_bool()) return {type, value.low};
  if (type.is_wide()) return {type, value.low, value.high & low_mask(type.bits - 32U)};
  return {type, value.low & low_mask(type.bits)};
}

Expression sign_extended(Expression word, unsigned bits) {
  return shift_right_signed(word << (32 - bits), 32 - bits);
}

Wide extended(Number a, bool is_signed) {
  if (a.type.is_bool()) return is_signed ? Wide{a.low, a.low} : Wide{a.low & 1, 0};
  if (!is_signed) return a.wide();
  if (a.type.is_wide()) return {a.low, sign_extended(a.high, a.type.bits - 32U)};
  const Expression low = sign_extended(a.low, a.type.bits);
  return {low, shift_right_signed(low, 31)};
}

/// Negates where the mask is all ones.
Expression negated_if(Expression mask, Expression a) { return (a ^ mask) - mask; }
Wide negated_if(Expression mask, Wide a) { return (a ^ Wide{mask, mask}) - Wide{mask, mask}; }

bool is_signed_operation(Binary operation) {
  using enum Binary;
  return operation == SignedDivide || operation == SignedRemainder || operation == Modulo ||
         operation == SignedShiftRight || operation == SignedMin || operation == SignedMax;
}

Expression sign_of(Expression a) { return shift_right_signed(a, 31); }
Expression sign_of(Wide a) { return sign_of(a.high); }
Expression quotient(Expression a, Expression b) { return a / b; }
Expression rest(Expression a, Expression b) { return a % b; }
Wide quotient(Wide a, Wide b) { return divide(a, b).quotient; }
Wide rest(Wide a, Wide b) { return divide(a, b).remainder; }

/// `Integer` is an Expression or a Wide. The operands are extended as the operation reads them.
template <class Integer>
Integer on_integers(Binary operation, Integer a, Integer b, Expression count) {
  using enum Binary;
  switch (operation) {
    case Add: return a + b;
    case Subtract: return a - b;
    case Multiply: return a * b;
    case Divide: return quotient(a, b);
    case Remainder: return rest(a, b);
    case And: return a & b;
    case Or: return a | b;
    case Xor: return a ^ b;
    case ShiftLeft: return a << count;
    case ShiftRight: return a >> count;
    case SignedShiftRight: return shift_right_signed(a, count);
    case Min: return select(less(b, a), b, a);
    case SignedMin: return select(less_signed(b, a), b, a);
    case Max: return select(less(a, b), b, a);
    case SignedMax: return select(less_signed(a, b), b, a);
    case SignedDivide:
    case SignedRemainder:
    case Modulo: break;
  }
  const Expression a_sign = sign_of(a);
  const Expression b_sign = sign_of(b);
  const Integer dividend = negated_if(a_sign, a);
  const Integer divisor = negated_if(b_sign, b);
  const Expression differ = a_sign ^ b_sign;
  if (operation == SignedDivide) return negated_if(differ, quotient(dividend, divisor));
  const Integer left = negated_if(a_sign, rest(dividend, divisor));
  if (operation == SignedRemainder) return left;
  const Integer moved = left + b;
  return select(differ & ~equal(left, Integer{}), moved, left);
}

/// Rounds to nearest even, which the row `f32tof16` does not.
Expression to_nearest_half(Expression a) {
  constexpr Word least_normal = 0x38800000;
  constexpr Word overflows = 0x477ff000;
  constexpr Word per_least_half = 0x4b800000;
  const Expression size = a & ~sign_bit;
  const Expression scaled = apply(Primitive::FloatMultiply, size, per_least_half);
  const Expression denormal =
      apply(Primitive::FloatToUnsigned, apply(Primitive::RoundNearest, scaled, 0), 0);
  const Expression odd = (size >> 13) & 1;
  const Expression normal = (size + odd + (0xfff - 0x38000000U)) >> 13;
  Expression half = select(less(size, least_normal), denormal, normal);
  half = select(less(size, overflows), half, 0x7c00);
  half = select(less(float_infinity, size), 0x7e00, half);
  return half | ((a >> 16) & 0x8000);
}

bool is_constant(Number a) { return a.low.is_constant() && a.high.is_constant(); }

/// A half or a float, or a double that is constant, as a float.
Expression as_float(Builder& out, Number a) {
  if (a.type.bits == 16) return out.compute("f16tof32", a.low);
  if (!a.type.is_wide()) return a.low;
  if (!is_constant(a)) return out.arbitrary({a.low, a.high});
  return std::bit_cast<Word>(
      static_cast<float>(std::bit_cast<double>(std::uint64_t{a.high.id} << 32 | a.low.id)));
}

Number from_float(Builder& out, NumberType type, Expression a) {
  if (type.bits == 16) return {type, to_nearest_half(a)};
  if (!type.is_wide()) return {type, a};
  if (!a.is_constant()) return {type, out.arbitrary({a}), out.arbitrary({a})};
  return Number::constant(type, std::bit_cast<std::uint64_t>(double{std::bit_cast<float>(a.id)}));
}

Expression on_floats(Builder& out, Binary operation, Expression a, Expression b) {
  using enum Binary;
  switch (operation) {
    case Add: return out.compute("add", a, b);
    case Subtract: return out.compute("add", a, b ^ sign_bit);
    case Multiply: return out.compute("mul", a, b);
    case Divide: return out.compute("div", a, b);
    case Min: return out.compute("min", a, b);
    case Max: return out.compute("max", a, b);
    case Remainder:
    case Modulo: {
      const Expression times =
          out.compute(operation == Modulo ? "round_ni" : "round_z", out.compute("div", a, b));
      return out.compute("mad", times ^ sign_bit, b, a);
    }
    default: out.refuse("this operation does not take floats", "Its operands are integers.");
  }
}

Expression integer_to_float(Builder& out, Number a, bool is_signed) {
  const Wide value = extended(a, is_signed);
  if (!a.type.is_wide()) return out.compute(is_signed ? "itof" : "utof", value.low);
  const Expression sign = is_signed ? sign_of(value) : 0;
  const Wide size = negated_if(sign, value);
  // The top 32 bits, with one that says whether any below them is set, round as the whole does.
  const Expression zeros = out.compute("firstbit_hi", size.high) & 31;
  const Wide top = size << zeros;
  const Expression rounded = out.compute("utof", top.high | (less(0, top.low) & 1));
  const Expression large = rounded + ((32 - zeros) << 23);
  return select(size.high, large, out.compute("utof", size.low)) | (sign & sign_bit);
}

Number float_to_integer(Builder& out, Expression a, NumberType to, bool is_signed) {
  if (!to.is_wide()) {
    const Word most = low_mask(to.bits - (is_signed ? 1U : 0U));
    Expression word = out.compute(is_signed ? "ftoi" : "ftou", a);
    if (to.bits < 32) word = out.compute(is_signed ? "imin" : "umin", word, most);
    if (to.bits < 32 && is_signed) word = out.compute("imax", word, ~most);
    return cut(to, {word});
  }
  const Expression size = is_signed ? a & ~sign_bit : a;
  const Expression high = out.compute("round_z", out.compute("div", size, two_to_the_32));
  const Expression low = out.compute("mad", high ^ sign_bit, two_to_the_32, size);
  const Wide value{out.compute("ftou", low), out.compute("ftou", high)};
  return cut(to, is_signed ? negated_if(sign_of(a), value) : value);
}

Expression highest_bit(Builder& out, Expression a) {
  return select(a, 31 - out.compute("firstbit_hi", a), all_ones);
}

}  // namespace

Number Number::constant(NumberType type, std::uint64_t bits) {
  if (type.is_bool()) return truth((bits & 1) != 0 ? all_ones : 0);
  return cut(type, {static_cast<Word>(bits), static_cast<Word>(bits >> 32)});
}

Number binary(Builder& out, Binary operation, Number a, Number b) {
  const NumberType type = a.type;
  if (type.is_float()) {
    if (type.is_wide()) return arbitrary(out, type, std::array{a, b});
    const Expression first = as_float(out, a);
    return from_float(out, type, on_floats(out, operation, first, as_float(out, b)));
  }
  if (type.is_bool()) {
    // A false operand decides an `and`, though the other is undefined: compilers load ahead.
    if (operation == Binary::And || operation == Binary::Multiply)
      return Number::truth(select(a.low, b.low, 0));
    if (operation == Binary::Or) return Number::truth(select(a.low, all_ones, b.low));
    if (operation == Binary::Xor) return Number::truth(a.low ^ b.low);
  }
  const bool is_signed = is_signed_operation(operation);
  const Wide first = extended(a, is_signed);
  const Wide second = extended(b, is_signed);
  const Expression count = type.bits < 32 ? b.low & (std::bit_ceil(Word{type.bits}) - 1) : b.low;
  if (type.is_wide()) return cut(type, on_integers(operation, first, second, count));
  const Expression word = on_integers(operation, first.low, second.low, count);
  return type.is_bool() ? Number::truth(less(0, word & 1)) : cut(type, {word});
}

Number unary(Builder& out, Unary operation, Number a) {
  const NumberType type = a.type;
  const Number sign = Number::constant(type, std::uint64_t{1} << (type.bits - 1));
  const Wide ones{all_ones, type.is_wide() ? all_ones : 0};
  switch (operation) {
    case Unary::Not: return cut(type, a.wide() ^ ones);
    case Unary::Negate:
      if (type.is_float()) return cut(type, a.wide() ^ sign.wide());
      return binary(out, Binary::Subtract, {type}, a);
    case Unary::Absolute:
      if (type.is_float()) return cut(type, a.wide() & (sign.wide() ^ ones));
      return binary(out, Binary::SignedMax, a, unary(out, Unary::Negate, a));
    case Unary::ReverseBits: {
      const Wide reversed{out.compute("bfrev", a.high), out.compute("bfrev", a.low)};
      return cut(type, reversed >> (64U - type.bits));
    }
    case Unary::CountBits: {
      const Expression low = out.compute("countbits", a.low);
      return {int32_type, low + out.compute("countbits", a.high)};
    }
    case Unary::LowestBit: {
      const Expression low = out.compute("firstbit_lo", a.low);
      if (!type.is_wide()) return {int32_type, low};
      return {int32_type, select(a.low, low, out.compute("firstbit_lo", a.high) | 32)};
    }
    case Unary::SignedHighestBit: {
      const Expression mask = sign_of(extended(a, true));
      a = cut(type, a.wide() ^ Wide{mask, mask});
      break;
    }
    case Unary::HighestBit: break;
  }
  const Expression low = highest_bit(out, a.low);
  return {int32_type, select(a.high, highest_bit(out, a.high) | 32, low)};
}

Expression compare(Builder& out, Comparison comparison, Number a, Number b) {
  using enum Comparison;
  if (a.type.is_float()) {
    if (a.type.is_wide()) return arbitrary(out, bool_type, std::array{a, b}).low;
    const Expression first = as_float(out, a);
    const Expression second = as_float(out, b);
    if (comparison == Equal || comparison == NotEqual)
      return out.compute(comparison == Equal ? "eq" : "ne", first, second);
    if (comparison == Less || comparison == SignedLess) return out.compute("lt", first, second);
    if (comparison != Unordered) return out.compute("ge", second, first);
    const Expression first_is_nan = out.compute("ne", first, first);
    return first_is_nan | out.compute("ne", second, second);
  }
  const bool is_signed = comparison == SignedLess || comparison == SignedAtMost;
  const auto on = [&](auto first, auto second) -> Expression {
    switch (comparison) {
      case Equal: return equal(first, second);
      case NotEqual: return ~equal(first, second);
      case Less: return less(first, second);
      case SignedLess: return less_signed(first, second);
      case AtMost: return ~less(second, first);
      case SignedAtMost: return ~less_signed(second, first);
      case Unordered: break;
    }
    return 0;
  };
  const Wide first = extended(a, is_signed);
  const Wide second = extended(b, is_signed);
  return a.type.is_wide() ? on(first, second) : on(first.low, second.low);
}

Number select(Expression test, Number a, Number b) {
  const Expression low = spec::select(test, a.low, b.low);
  return {a.type, low, a.type.is_wide() ? spec::select(test, a.high, b.high) : 0};
}

Number convert(Builder& out, Number a, NumberType to, bool is_signed) {
  if (a.type == to) return a;
  if (to.is_bool()) return Number::truth(compare(out, Comparison::NotEqual, a, {a.type}));
  if (!a.type.is_float()) {
    if (!to.is_float()) return cut(to, extended(a, is_signed));
    if (to.is_wide()) return arbitrary(out, to, {&a, 1});
    return from_float(out, to, integer_to_float(out, a, is_signed));
  }
  if (to.is_float()) return from_float(out, to, as_float(out, a));
  if (a.type.is_wide()) return arbitrary(out, to, {&a, 1});
  return float_to_integer(out, as_float(out, a), to, is_signed);
}

Number float_row(Builder& out, std::string_view row, Number a, Number b, Number c) {
  if (a.type.is_wide()) return arbitrary(out, a.type, std::array{a, b, c});
  const std::array floats = {as_float(out, a), as_float(out, b), as_float(out, c)};
  return from_float(out, a.type, out.compute(row, floats[0], floats[1], floats[2]));
}

Number arbitrary(Builder& out, NumberType type, std::span<const Number> sources) {
  std::vector<Expression> words;
  for (const Number& source : sources) words.insert(words.end(), {source.low, source.high});
  const Expression low = out.arbitrary(words);
  if (type.is_bool()) return Number::truth(less(0, low & 1));
  return cut(type, {low, type.is_wide() ? out.arbitrary(words) : 0});
}

Number load(Builder& out, const Address& address, NumberType type, bool keep) {
  const bool is_typed = out.view(address.resource).layout == View::Layout::Typed;
  if (!type.is_bool() && type.bits <= 16 && !is_typed)
    return {type, out.load_bytes(address, type.bits <= 8 ? 1 : 2)};
  const std::array<Expression, 4> words = out.load(address, type.is_wide() ? 2 : 1, keep);
  return type.is_bool() ? Number::truth(less(0, words[0])) : cut(type, {words[0], words[1]});
}

void store(Builder& out, const Address& address, Number value) {
  const NumberType type = value.type;
  const View& view = out.view(address.resource);
  if (type.is_bool()) return out.store(address, value.low & 1);
  if (type.is_wide()) return out.store(address, std::array{value.low, value.high});
  if (type.bits > 16 || view.layout == View::Layout::Typed) return out.store(address, value.low);
  out.store_bytes(address, type.bits <= 8 ? 1 : 2, value.low);
}

Number atomic(Builder& out, std::string_view row, const Address& address, Number a, Number b) {
  if (a.type.bits < 32 || (a.type.is_wide() && row.starts_with("imm_atomic_f"))) {
    out.refuse("this atomic is not modelled",
               "An atomic works on a word, or on an integer of 64 bits.");
  }
  if (!a.type.is_wide()) return {a.type, out.atomic(row, address, a.low, b.low)};
  const Wide old = out.wide_atomic(row, address, a.wide(), b.wide());
  return {a.type, old.low, old.high};
}

}  // namespace shoal::kernel
