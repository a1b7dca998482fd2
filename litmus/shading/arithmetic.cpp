#include "litmus/shading/arithmetic.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "litmus/shading/literals.hpp"

namespace shoal::shading {
namespace {

using kernel::double_type;

/// Of a constant float.
std::optional<double> real_of(const Number& number) {
  const std::optional<std::uint64_t> bits = bits_of(number);
  if (!bits || !number.type.is_float()) return std::nullopt;
  if (number.type.bits == 64) return std::bit_cast<double>(*bits);
  const auto low = static_cast<Word>(*bits);
  return number.type.bits == 16 ? half_value(low) : std::bit_cast<float>(low);
}

double fold_doubles(Binary operation, double a, double b) {
  switch (operation) {
    case Binary::Add: return a + b;
    case Binary::Subtract: return a - b;
    case Binary::Multiply: return a * b;
    case Binary::Divide: return a / b;
    case Binary::Remainder: return std::fmod(a, b);
    case Binary::Modulo: return a - b * std::floor(a / b);
    case Binary::Min: return std::fmin(a, b);
    default: return std::fmax(a, b);
  }
}

bool takes(Binary operation, NumberType type) {
  using enum Binary;
  const bool is_logical = operation == And || operation == Or || operation == Xor;
  if (type.is_bool()) return is_logical;
  return !type.is_float() || operation <= Divide || operation == Remainder || operation == Modulo ||
         operation == Min || operation == Max;
}

/// Towards zero, and clamped.
std::uint64_t integer_of(double value, unsigned bits, bool is_signed) {
  const std::uint64_t greatest = ~std::uint64_t{0} >> (64 - bits + (is_signed ? 1 : 0));
  const double past = std::ldexp(1.0, static_cast<int>(bits) - (is_signed ? 1 : 0));
  if (value >= past) return greatest;
  if (value >= 0) return static_cast<std::uint64_t>(value);
  if (!is_signed || std::isnan(value)) return 0;
  return value <= -past ? ~greatest : 0 - static_cast<std::uint64_t>(-value);
}

}  // namespace

std::optional<std::uint64_t> bits_of(const Number& number) {
  if (!number.low.is_constant() || !number.high.is_constant()) return std::nullopt;
  return std::uint64_t{number.high.id} << 32 | number.low.id;
}

Number constant_of(NumberType type, double value) {
  if (type.is_bool()) return Number::truth(value != 0 ? all_ones : 0);
  if (!type.is_float()) return Number::constant(type, integer_of(value, 64, true));
  if (type.bits == 64) return Number::constant(type, std::bit_cast<std::uint64_t>(value));
  return Number::constant(type, type.bits == 16 ? half_bits(value) : float_bits(value));
}

void Arithmetic::require(bool has_right_operands) const {
  if (has_right_operands) return;
  out.refuse(
      "the operands of this operation have the wrong types",
      "Each operation takes the number and the types of operands that its language gives it.");
}

Number Arithmetic::binary(Binary operation, const Number& a, const Number& b) const {
  const bool shifts = operation >= Binary::ShiftLeft && operation <= Binary::SignedShiftRight;
  require((shifts ? a.type.kind == b.type.kind : a.type == b.type) && takes(operation, a.type));
  if (a.type == double_type && real_of(a) && real_of(b))
    return constant_of(a.type, fold_doubles(operation, *real_of(a), *real_of(b)));
  return kernel::binary(out, operation, a, b);
}

Number Arithmetic::unary(Unary operation, const Number& a) const {
  const bool is_of_sign = operation == Unary::Negate || operation == Unary::Absolute;
  require(a.type.is_float() ? is_of_sign : !a.type.is_bool() || operation == Unary::Not);
  if (a.type == double_type)
    return {a.type, a.low, operation == Unary::Negate ? a.high ^ sign_bit : a.high & ~sign_bit};
  return kernel::unary(out, operation, a);
}

Expression Arithmetic::compare(Comparison comparison, const Number& a, const Number& b) const {
  using enum Comparison;
  const bool is_signed = comparison == SignedLess || comparison == SignedAtMost;
  require(a.type == b.type && (a.type.is_float() ? !is_signed : comparison != Unordered) &&
          (!a.type.is_bool() || comparison <= NotEqual));
  if (a.type != double_type || !real_of(a) || !real_of(b))
    return kernel::compare(out, comparison, a, b);
  const double x = *real_of(a);
  const double y = *real_of(b);
  const bool holds = comparison == Equal      ? x == y
                     : comparison == NotEqual ? x != y
                     : comparison == Less     ? x < y
                     : comparison == AtMost   ? x <= y
                                              : std::isunordered(x, y);
  return holds ? all_ones : 0;
}

Number Arithmetic::select(Expression test, const Number& a, const Number& b) const {
  require(a.type == b.type);
  if (test.is_constant()) return test.is(0) ? b : a;
  return kernel::select(test, a, b);
}

Number Arithmetic::convert(const Number& a, NumberType to, bool is_signed) const {
  if (a.type == to) return a;
  if (const std::optional<double> value = real_of(a); value && (a.type.is_wide() || to.is_wide())) {
    return to.kind == NumberType::Kind::Integer
               ? Number::constant(to, integer_of(*value, to.bits, is_signed))
               : constant_of(to, *value);
  }
  if (bits_of(a) && !a.type.is_float() && to.is_float() && (a.type.is_wide() || to.is_wide())) {
    const std::uint64_t bits = bits_of(convert(a, kernel::int64_type, is_signed)).value();
    return constant_of(to, is_signed ? static_cast<double>(static_cast<std::int64_t>(bits))
                                     : static_cast<double>(bits));
  }
  return kernel::convert(out, a, to, is_signed);
}

Number Arithmetic::row(std::string_view name, const Number& a) const {
  require(a.type.is_float());
  if (a.type != double_type || !real_of(a)) return kernel::float_row(out, name, a);
  const double x = *real_of(a);
  return constant_of(a.type, name == "sqrt"       ? std::sqrt(x)
                             : name == "round_ne" ? std::nearbyint(x)
                             : name == "round_ni" ? std::floor(x)
                             : name == "round_pi" ? std::ceil(x)
                                                  : std::trunc(x));
}

Number Arithmetic::approximate(double (*exact)(double, double), const Number& a,
                               const Number& b) const {
  require(a.type.is_float() && a.type == b.type);
  if (real_of(a) && real_of(b)) return constant_of(a.type, exact(*real_of(a), *real_of(b)));
  return kernel::arbitrary(out, a.type, std::array{a, b});
}

Expression Arithmetic::index(const Number& a, bool is_signed) const {
  require(a.type.kind == NumberType::Kind::Integer);
  if (a.type.is_wide()) return a.high.is(0) ? a.low : spec::select(a.high, all_ones, a.low);
  return convert(a, kernel::int32_type, is_signed).low;
}

Numbers Arithmetic::each(Binary operation, const Numbers& a, const Numbers& b) const {
  require(!a.empty() && !b.empty() && (a.size() == b.size() || a.size() == 1 || b.size() == 1));
  Numbers results(std::max(a.size(), b.size()));
  for (std::size_t i = 0; i < results.size(); ++i)
    results[i] = binary(operation, spread(a, i), spread(b, i));
  return results;
}

Numbers Arithmetic::bitcast(const Numbers& from, NumberType to) const {
  require(!from.empty() && !to.is_bool() && !from[0].type.is_bool());
  const Word width = from[0].type.bits;
  Numbers results;
  if (width == to.bits) {
    for (const Number& number : from) results.push_back({to, number.low, number.high});
    return results;
  }
  require(std::has_single_bit(width) && std::has_single_bit(to.bits) &&
          from.size() * width % to.bits == 0);
  std::vector<Expression> words((from.size() * width + 31) / 32);
  for (Word i = 0; i < from.size(); ++i) {
    Expression& low = words[i * width / 32];
    low = low | from[i].low << (i * width % 32);
    if (width == 64) words[2 * std::size_t{i} + 1] = from[i].high;
  }
  for (Word at = 0; at < from.size() * width; at += to.bits) {
    Expression low = words[at / 32] >> (at % 32);
    if (to.bits < 32) low = low & ((Word{1} << to.bits) - 1);
    results.push_back({to, low, to.is_wide() ? words[at / 32 + 1] : 0});
  }
  return results;
}

Numbers Arithmetic::arbitrary(Numbers shape, const Numbers& sources) const {
  for (Number& number : shape) number = kernel::arbitrary(out, number.type, sources);
  return shape;
}

}  // namespace shoal::shading
