// What a wave operation gives each active lane.
#pragma once

#include <cstdint>

#include "spec/primitive.hpp"

namespace shoal::spec {

/// Each lane brings a value and a key, and gets the fold of some of the values, in lane order.
struct Exchange {
  enum class Among : std::uint8_t {
    All,      // The lanes that have the same key.
    Earlier,  // Those of them that come before this one.
    OneLane,  // The lane that the key numbers. If that is not active, the result is undefined.
  };
  enum class Fold : std::uint8_t {
    First,
    Add,
    Multiply,
    And,
    Or,
    Xor,
    Max,  // Unsigned.
    FloatAdd,
    FloatMultiply,
  };

  /// The fold of no values.
  [[nodiscard]] constexpr Word identity() const {
    if (fold == Fold::Multiply) return 1;
    if (fold == Fold::FloatMultiply) return float_one;
    return fold == Fold::And ? all_ones : 0;
  }

  /// `compute(primitive, a, b, c)` works on the caller's kind of value.
  template <class V, class Compute>
  V folded(const V& so_far, const V& next, const V& zero, const Compute& compute) const {
    switch (fold) {
      case Fold::First: return so_far;
      case Fold::Add: return compute(Primitive::Add, so_far, next, zero);
      case Fold::Multiply: return compute(Primitive::Multiply, so_far, next, zero);
      case Fold::And: return compute(Primitive::And, so_far, next, zero);
      case Fold::Or: return compute(Primitive::Or, so_far, next, zero);
      case Fold::Xor: return compute(Primitive::Xor, so_far, next, zero);
      case Fold::FloatAdd: return compute(Primitive::FloatAdd, so_far, next, zero);
      case Fold::FloatMultiply: return compute(Primitive::FloatMultiply, so_far, next, zero);
      case Fold::Max: break;
    }
    return compute(Primitive::Select, compute(Primitive::Less, so_far, next, zero), next, so_far);
  }

  Among among = Among::All;
  Fold fold = Fold::First;
};

}  // namespace shoal::spec
