// The wave, subgroup and quad operations, on numbers of any type. Each exchanges values among the
// lanes that are active, and orders no memory.
#pragma once

#include <array>

#include "model/kernel/numbers.hpp"

namespace shoal::kernel {

/// A bit for each lane.
using Lanes = std::array<Expression, 4>;

enum class Scan : std::uint8_t { All, Exclusive, Inclusive };

Expression lane_index(Builder& out);
Expression wave_index(Builder& out);  // Within the group.
Expression is_first_lane(Builder& out);

/// Folds with Add, Multiply, And, Or, Xor, or one of the Min and Max. Only lanes with equal
/// `partition`s are folded together, which makes clusters and the multi-prefix operations.
Number scan(Builder& out, Scan extent, Binary operation, Number value, Expression partition = {});
Number read_first_lane(Builder& out, Number value);
/// Undefined if that lane is not active.
Number read_lane(Builder& out, Number value, Expression lane);
/// `lane` is from 0 to 3. To read across, give `(lane_index(out) & 3) ^ 1` and so on.
Number read_quad_lane(Builder& out, Number value, Expression lane);

Lanes ballot(Builder& out, Expression test);
/// The lanes that have the same bits as this one.
Lanes match(Builder& out, Number value);
/// A truth value.
Expression all_equal(Builder& out, Number value);
/// What `scan` takes for the set of lanes that this one is in.
Expression partition_of(Builder& out, const Lanes& lanes);

}  // namespace shoal::kernel
