#include "model/kernel/waves.hpp"

#include <string>

namespace shoal::kernel {
namespace {

Number read_by(Builder& out, std::string_view row, Number value, Expression key) {
  const Expression low = out.wave(row, value.low, key);
  return {value.type, low, value.type.is_wide() ? out.wave(row, value.high, key) : 0};
}

/// The lanes that have this key, and for which the test holds.
Lanes lanes_with(Builder& out, Expression test, Expression key) {
  const Expression lane = lane_index(out);
  const Expression bit = select(test, Expression(1) << lane, 0);
  Lanes lanes;
  for (Word word = 0; word < lanes.size(); ++word)
    lanes[word] = out.wave("wave_active_or", select(equal(lane >> 5, word), bit, 0), key);
  return lanes;
}

class Scanner {
 public:
  Scanner(Builder& out, bool is_prefix, Expression partition)
      : out_(out), prefix_(is_prefix ? "wave_prefix_" : "wave_active_"), partition_(partition) {}

  Number scan(Binary operation, Number value) {
    const NumberType type = value.type;
    if (type == double_type) return unknown(value);
    if (type == half_type)
      return convert(out_, scan(operation, convert(out_, value, float_type, true)), type, true);
    if (operation >= Binary::Min) return extreme(operation, value);
    if (type.is_float()) return {type, fold(operation == Binary::Add ? "add" : "mul", value.low)};
    if (type.is_wide() && operation == Binary::Add) return wide_sum(value);
    if (type.is_wide() && operation == Binary::Multiply)
      return {type, fold("imul", value.low), unknown(value).high};
    const std::string name = operation == Binary::Add        ? "iadd"
                             : operation == Binary::Multiply ? "imul"
                             : operation == Binary::And      ? "and"
                             : operation == Binary::Or       ? "or"
                                                             : "xor";
    const Expression low = fold(name, value.low);
    if (type.is_wide()) return {type, low, fold(name, value.high)};
    return type.is_bool() ? Number::truth(low) : convert(out_, {int32_type, low}, type, false);
  }

 private:
  Expression fold(const std::string& name, Expression word) {
    return out_.wave(prefix_ + name, word, partition_);
  }

  Number unknown(Number value) {
    const Number all{int32_type, fold("or", value.low | value.high)};
    return arbitrary(out_, value.type, {&all, 1});
  }

  /// The halves of the low word leave room for the carries of 128 lanes.
  Number wide_sum(Number value) {
    const Expression low = fold("iadd", value.low & 0xffff);
    const Expression middle = fold("iadd", value.low >> 16);
    const Expression high = fold("iadd", value.high);
    const Wide sum = Wide{low, high} + (Wide{middle, 0} << 16);
    return {value.type, sum.low, sum.high};
  }

  /// Each order is mapped onto that of the unsigned maximum, with its identity at 0.
  Number extreme(Binary operation, Number value) {
    const NumberType type = value.type;
    const bool is_min = operation == Binary::Min || operation == Binary::SignedMin;
    if (type.is_float()) {
      const Expression flip = is_min ? sign_bit : 0;
      const Expression signed_value = value.low ^ flip;
      constexpr Word least = ~(float_infinity | sign_bit);
      const Expression key = signed_value ^ (shift_right_signed(signed_value, 31) | sign_bit);
      const Expression is_nan = less(float_infinity, value.low & ~sign_bit);
      const Expression best = fold("umax", select(is_nan, 0, key - least)) + least;
      return {type, best ^ (~shift_right_signed(best, 31) | sign_bit) ^ flip};
    }
    const bool is_signed = operation == Binary::SignedMin || operation == Binary::SignedMax;
    const std::uint64_t sign = is_signed ? std::uint64_t{1} << (type.bits - 1) : 0;
    const Wide flip = Number::constant(type, is_min ? ~sign : sign).wide();
    Wide key = value.wide() ^ flip;
    if (!type.is_wide()) return {type, fold("umax", key.low) ^ flip.low};
    if (prefix_ == "wave_prefix_") return unknown(value);
    const Expression high = fold("umax", key.high);
    key = Wide{fold("umax", select(equal(high, key.high), key.low, 0)), high} ^ flip;
    return {type, key.low, key.high};
  }

  Builder& out_;
  std::string prefix_;
  Expression partition_;
};

}  // namespace

Expression lane_index(Builder& out) {
  const Expression index = out.index_in_group();
  return index & (out.wave_size() - 1);
}

Expression wave_index(Builder& out) {
  const Expression index = out.index_in_group();
  return index / out.wave_size();
}

Expression is_first_lane(Builder& out) {
  const Expression index = out.index_in_group();
  return equal(index, out.wave("wave_read_first", index));
}

Number scan(Builder& out, Scan extent, Binary operation, Number value, Expression partition) {
  const Number folded = Scanner(out, extent != Scan::All, partition).scan(operation, value);
  return extent == Scan::Inclusive ? binary(out, operation, folded, value) : folded;
}

Number read_first_lane(Builder& out, Number value) {
  return read_by(out, "wave_read_first", value, 0);
}

Number read_lane(Builder& out, Number value, Expression lane) {
  return read_by(out, "wave_read_lane", value, lane);
}

Number read_quad_lane(Builder& out, Number value, Expression lane) {
  const Expression quad = lane_index(out) & ~Word{3};
  return read_lane(out, value, quad | (lane & 3));
}

Lanes ballot(Builder& out, Expression test) { return lanes_with(out, test, 0); }

Lanes match(Builder& out, Number value) {
  Lanes lanes = lanes_with(out, all_ones, value.low);
  if (!value.type.is_wide()) return lanes;
  const Lanes others = lanes_with(out, all_ones, value.high);
  for (std::size_t word = 0; word < lanes.size(); ++word) lanes[word] = lanes[word] & others[word];
  return lanes;
}

Expression all_equal(Builder& out, Number value) {
  const Number first = read_first_lane(out, value);
  // The bits of doubles are known, though their arithmetic is not.
  const Expression same = value.type == double_type ? equal(first.wide(), value.wide())
                                                    : compare(out, Comparison::Equal, first, value);
  return out.wave("wave_active_and", same);
}

Expression partition_of(Builder& out, const Lanes& lanes) {
  const Lanes active = ballot(out, all_ones);
  Expression lowest = all_ones;
  for (Word word = 4; word-- > 0;) {
    const Expression both = lanes[word] & active[word];
    lowest = select(both, out.compute("firstbit_lo", both) + 32 * word, lowest);
  }
  return lowest;
}

}  // namespace shoal::kernel
