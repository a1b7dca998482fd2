// Integers of 64 bits, as two words.
#pragma once

#include "spec/expression.hpp"

namespace shoal::spec {

struct Wide {
  Expression low{};
  Expression high{};
};

Wide operator+(Wide a, Wide b);
Wide operator-(Wide a, Wide b);
Wide operator*(Wide a, Wide b);
Wide operator&(Wide a, Wide b);
Wide operator|(Wide a, Wide b);
Wide operator^(Wide a, Wide b);
/// Shifts use the low six bits of the count.
Wide operator<<(Wide a, Expression count);
Wide operator>>(Wide a, Expression count);
Wide shift_right_signed(Wide a, Expression count);

Expression equal(Wide a, Wide b);
Expression less(Wide a, Wide b);
Expression less_signed(Wide a, Wide b);
Wide select(Expression test, Wide a, Wide b);

/// By zero, both are all ones.
struct WideDivision {
  Wide quotient;
  Wide remainder;
};
WideDivision divide(Wide a, Wide b);

}  // namespace shoal::spec
