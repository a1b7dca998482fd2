// Rounding is monotone, so the ends of a result come from the ends of its operands.
#include "checker/judge/float_range.hpp"

#include <vector>

namespace shoal::judging {
namespace {

using enum Primitive;
using spec::apply;
using spec::equal;
using spec::less;
using spec::select;

constexpr Word least_normal = 0x00800000;
constexpr Word fraction_bits = least_normal - 1;
/// A reciprocal that is 1 ULP out, and a multiplication, put a quotient at most 2.5 ULP out.
constexpr Word division_ulps = 3;
/// Each of the three additions of four terms is out by at most 1 ULP of each term, both in the
/// device's order and in ours.
constexpr Word reordering_ulps = 8;

/// Maps floats to signed words in the same order, and back.
Expression rank_of(Expression word) { return word ^ (shift_right_signed(word, 31) & ~sign_bit); }
Expression is_before(Expression a, Expression b) { return less_signed(rank_of(a), rank_of(b)); }
Expression is_tiny(Expression word) { return equal(word & float_infinity, 0); }
Expression is_huge(Expression word) { return equal(word & float_infinity, float_infinity); }
Expression minus(Expression a, Expression b) { return apply(FloatAdd, a, b ^ sign_bit); }
bool is_same(Expression a, Expression b) { return a.builder == b.builder && a.id == b.id; }

FloatRange only(Expression word) { return {word, word, is_nan(word)}; }

FloatRange hull(const FloatRange& a, const FloatRange& b) {
  return {select(is_before(b.low, a.low), b.low, a.low),
          select(is_before(a.high, b.high), b.high, a.high), a.may_be_nan | b.may_be_nan};
}

FloatRange everything_if(Expression test, const FloatRange& range) {
  return {select(test, float_infinity | sign_bit, range.low),
          select(test, float_infinity, range.high), range.may_be_nan | test};
}

/// Zeros, infinities and NaNs stay as they are. A denormal becomes zero.
FloatRange widened(const FloatRange& range, Expression ulps) {
  const auto moved = [](Expression end, Expression by) {
    const Expression word = rank_of(rank_of(end) + by);
    const Expression size = select(is_tiny(word), 0, select(is_huge(word), float_infinity, word));
    return select(is_tiny(end) | is_huge(end), end, size | (end & sign_bit));
  };
  return {moved(range.low, -ulps), moved(range.high, ulps), range.may_be_nan};
}

FloatRange sum_of(Expression a, Expression b, Latitude latitude) {
  // Knuth's two-sum gives what the rounding lost. It was a tie if twice that is a whole ULP.
  const Expression sum = apply(FloatAdd, a, b);
  const Expression part = minus(sum, a);
  const Expression lost = apply(FloatAdd, minus(a, minus(sum, part)), minus(b, part));
  const Expression twice = apply(FloatAdd, lost, lost);
  const Expression is_rounded = ~is_tiny(lost) & ~is_huge(lost);
  if (latitude != Latitude::Alone) return widened(only(sum), is_rounded & 1);
  const Expression other = apply(FloatAdd, sum, twice);
  const Expression is_tie = is_rounded & apply(FloatEqual, minus(other, sum), twice);
  return hull(only(sum), only(select(is_tie, other, sum)));
}

FloatRange product_of(Expression a, Expression b, Latitude latitude) {
  const Expression product = apply(FloatMultiply, a, b);
  const Expression x = (a & fraction_bits) | least_normal;
  const Expression y = (b & fraction_bits) | least_normal;
  // Of the 47 or 48 bits of x * y, the rounding keeps the top 24.
  const Expression unit = least_normal << (apply(MultiplyHigh, x, y) >> 15);
  const Expression lost = (x * y) & (unit - 1);
  if (latitude == Latitude::Alone) {
    const Expression is_tie = equal(lost, unit >> 1) & ~is_tiny(product) & ~is_huge(product);
    const Expression other = select((x * y) & unit, product - 1, product + 1);
    return hull(only(product), only(select(is_tie, other, product)));
  }
  // A fused product may keep its value where one by itself would underflow or overflow.
  const Expression is_ordinary = ~(is_tiny(a) | is_tiny(b) | is_huge(a) | is_huge(b));
  const Expression kept = select(is_ordinary & is_tiny(product), product | least_normal, product);
  const FloatRange range = hull(widened(only(product), ~equal(lost, 0) & 1), only(kept));
  return everything_if(is_ordinary & is_huge(product), range);
}

FloatRange quotient_of(Expression a, Expression b) {
  const Expression direct = apply(FloatDivide, a, b);
  const Expression in_two_steps = apply(FloatMultiply, a, apply(FloatDivide, float_one, b));
  const FloatRange near = widened(only(direct), ~equal(b, float_one) & division_ulps);
  return everything_if(is_nan(direct) ^ is_nan(in_two_steps), hull(near, only(in_two_steps)));
}

/// An integer that no float holds may be rounded either way (22.13.5, 22.13.6).
FloatRange conversion_of(Primitive primitive, Expression a) {
  const bool is_signed = primitive == SignedToFloat;
  const Expression result = apply(primitive, a, 0);
  const Expression back = apply(is_signed ? FloatToSigned : FloatToUnsigned, result, 0);
  const Expression is_rounded = ~equal(back, a) | equal(a, is_signed ? ~sign_bit : all_ones);
  return widened(only(result), is_rounded & 1);
}

FloatRange range_at(Primitive primitive, Expression a, Expression b, Latitude latitude) {
  switch (primitive) {
    case FloatAdd: return sum_of(a, b, latitude);
    case FloatMultiply: return product_of(a, b, latitude);
    case FloatDivide: return quotient_of(a, b);
    case SquareRoot: return widened(only(apply(SquareRoot, a, 0)), 1);
    case SignedToFloat:
    case UnsignedToFloat: return conversion_of(primitive, a);
    default: return only(apply(primitive, a, b));
  }
}

std::vector<Expression> ends_of(const FloatRange& range) {
  if (is_same(range.low, range.high)) return {range.low};
  return {range.low, range.high};
}

}  // namespace

Expression is_nan(Expression word) { return less(float_infinity, word & ~sign_bit); }

Expression is_single(const FloatRange& range) {
  return equal(range.low, range.high) & ~range.may_be_nan;
}

Expression contains(const FloatRange& range, Expression word) {
  const Expression is_denormal = is_tiny(word) & ~equal(word & fraction_bits, 0);
  return select(is_nan(word), range.may_be_nan,
                ~(is_before(word, range.low) | is_before(range.high, word) | is_denormal));
}

FloatRange range_of(Primitive primitive, const FloatRange& a, const FloatRange& b,
                    Latitude latitude) {
  const bool reorders = primitive == FloatAdd && latitude == Latitude::Reordered;
  const std::vector<Expression> xs = ends_of(reorders ? widened(a, reordering_ulps) : a);
  const std::vector<Expression> ys = ends_of(reorders ? widened(b, reordering_ulps) : b);
  std::vector<FloatRange> corners;
  for (const Expression x : xs) {
    for (const Expression y : ys) corners.push_back(range_at(primitive, x, y, latitude));
  }
  FloatRange result = corners.back();
  corners.pop_back();
  for (const FloatRange& corner : corners) result = hull(result, corner);
  if (!corners.empty()) {
    // The ends say nothing of what lies between them across a pole, or if one gives a NaN.
    const Expression is_wide = ~(equal(a.low, a.high) & equal(b.low, b.high));
    Expression is_open = result.may_be_nan & is_wide & ~is_nan(a.low) & ~is_nan(b.low);
    if (primitive == FloatDivide) is_open = is_open | less_signed(b.low ^ b.high, 0);
    result = everything_if(is_open, result);
  }
  result.may_be_nan = result.may_be_nan | a.may_be_nan | b.may_be_nan;
  return result;
}

FloatRange negated(const FloatRange& range) {
  return {range.high ^ sign_bit, range.low ^ sign_bit, range.may_be_nan};
}

}  // namespace shoal::judging
