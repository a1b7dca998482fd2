#include "spec/wide.hpp"

#include <bit>

namespace shoal::spec {
namespace {

/// The bits that a shift by the low five bits of `count` moves from one word into the other.
Expression carried_left(Expression low, Expression count) { return (low >> 1) >> ~count; }
Expression carried_right(Expression high, Expression count) { return (high << 1) << ~count; }

Wide choose_by_constant(Expression test, Wide a, Wide b) {
  if (test.is_constant()) return test.id != 0 ? a : b;
  return select(test, a, b);
}

}  // namespace

Wide operator+(Wide a, Wide b) {
  const Expression low = a.low + b.low;
  const Expression high = a.high + b.high;
  return {low, high - less(low, a.low)};
}

Wide operator-(Wide a, Wide b) {
  const Expression borrow = less(a.low, b.low);
  return {a.low - b.low, a.high - b.high + borrow};
}

Wide operator*(Wide a, Wide b) {
  Expression high = apply(Primitive::MultiplyHigh, a.low, b.low);
  if (!b.high.is(0)) high = high + a.low * b.high;
  if (!a.high.is(0)) high = high + a.high * b.low;
  return {a.low * b.low, high};
}

Wide operator&(Wide a, Wide b) { return {a.low & b.low, a.high & b.high}; }
Wide operator|(Wide a, Wide b) { return {a.low | b.low, a.high | b.high}; }
Wide operator^(Wide a, Wide b) { return {a.low ^ b.low, a.high ^ b.high}; }

Wide operator<<(Wide a, Expression count) {
  const Expression low = a.low << (count & 31);
  const Expression high = a.high << (count & 31);
  return choose_by_constant(count & 32, {0, low}, {low, high | carried_left(a.low, count)});
}

Wide operator>>(Wide a, Expression count) {
  const Expression low = a.low >> (count & 31);
  const Expression high = a.high >> (count & 31);
  return choose_by_constant(count & 32, {high, 0}, {low | carried_right(a.high, count), high});
}

Wide shift_right_signed(Wide a, Expression count) {
  const Expression low = a.low >> (count & 31);
  const Expression high = shift_right_signed(a.high, count & 31);
  const Expression sign = shift_right_signed(a.high, 31);
  return choose_by_constant(count & 32, {high, sign}, {low | carried_right(a.high, count), high});
}

Expression equal(Wide a, Wide b) {
  const Expression low = equal(a.low, b.low);
  return low & equal(a.high, b.high);
}

Expression less(Wide a, Wide b) {
  const Expression by_low = less(a.low, b.low);
  const Expression by_high = less(a.high, b.high);
  return select(equal(a.high, b.high), by_low, by_high);
}

Expression less_signed(Wide a, Wide b) {
  const Wide bias{0, sign_bit};
  const Wide first = a ^ bias;
  return less(first, b ^ bias);
}

Wide select(Expression test, Wide a, Wide b) {
  return {select(test, a.low, b.low), select(test, a.high, b.high)};
}

WideDivision divide(Wide a, Wide b) {
  if (b.high.is(0) && b.low.is_constant() && std::has_single_bit(b.low.id))
    return {a >> static_cast<Word>(std::countr_zero(b.low.id)), {a.low & (b.low.id - 1), 0}};
  const Expression by_zero = equal(b.low | b.high, 0);
  if (a.high.is(0) && b.high.is(0)) return {{a.low / b.low, by_zero}, {a.low % b.low, by_zero}};
  // Long division, which shifts the quotient in as it shifts the dividend out.
  Wide rest;
  for (int round = 0; round < 64; ++round) {
    const Expression overflows = shift_right_signed(rest.high, 31);
    rest = rest << 1;
    rest.low = rest.low | (a.high >> 31);
    const Expression fits = overflows | ~less(rest, b);
    rest = select(fits, rest - b, rest);
    a = a << 1;
    a.low = a.low | (fits & 1);
  }
  return {a, rest | Wide{by_zero, by_zero}};
}

}  // namespace shoal::spec
