// Interval arithmetic for the tolerances of 3.1.3.2, written on the primitives so that any engine
// can run it.
#pragma once

#include "spec/expression.hpp"

namespace shoal::judging {

using spec::Expression;

/// The floats that a device may have in place of one result. If that can only be a NaN, both ends
/// are NaNs.
struct FloatRange {
  Expression low;
  Expression high;
  Expression may_be_nan = 0;  // All ones or zero. Any NaN is then as good as another.
};

/// How far an addition or a multiplication may stray from being rounded by itself.
enum class Latitude : std::uint8_t {
  Alone,      // Half an ULP, so only a tie may go either way.
  Fused,      // Part of a `mad` or a `dp2`.
  Reordered,  // Part of a sum that may be taken in any order.
};

Expression is_nan(Expression word);
Expression is_single(const FloatRange& range);
Expression contains(const FloatRange& range, Expression word);

/// The range of a primitive whose result is a float. One with a single operand ignores `b`.
FloatRange range_of(Primitive primitive, const FloatRange& a, const FloatRange& b,
                    Latitude latitude);
FloatRange negated(const FloatRange& range);

}  // namespace shoal::judging
