#include "litmus/shading/maths.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/support/invariant.hpp"

namespace shoal::shading {
namespace {

/// Lets a formula on scalars or vectors be written as one.
struct Formula {
  const Arithmetic& m;
  Numbers v;

  [[nodiscard]] Formula with(Binary operation, const Formula& b) const {
    return {m, m.each(operation, v, b.v)};
  }
  [[nodiscard]] Formula literal(double value) const { return {m, {constant_of(v[0].type, value)}}; }
  [[nodiscard]] Formula row(std::string_view name) const {
    Formula result = *this;
    for (Number& number : result.v) number = m.row(name, number);
    return result;
  }
  [[nodiscard]] Formula dot(const Formula& b) const { return {m, product(m, v, b.v, v.size())}; }
  [[nodiscard]] Formula length() const {
    return v.size() == 1 ? Formula{m, {m.unary(Unary::Absolute, v[0])}} : dot(*this).row("sqrt");
  }
  [[nodiscard]] Formula clamp(double least, double most) const {
    return with(Binary::Max, literal(least)).with(Binary::Min, literal(most));
  }
  /// Of the first components.
  [[nodiscard]] Expression below(const Formula& b) const {
    return m.compare(Comparison::Less, v[0], b.v[0]);
  }
  [[nodiscard]] Formula unless(Expression test, const Formula& other) const {
    Formula result = *this;
    for (std::size_t i = 0; i < v.size(); ++i)
      result.v[i] = m.select(test, spread(other.v, i), v[i]);
    return result;
  }
};

Formula operator+(const Formula& a, const Formula& b) { return a.with(Binary::Add, b); }
Formula operator-(const Formula& a, const Formula& b) { return a.with(Binary::Subtract, b); }
Formula operator*(const Formula& a, const Formula& b) { return a.with(Binary::Multiply, b); }
Formula operator/(const Formula& a, const Formula& b) { return a.with(Binary::Divide, b); }
Formula operator*(const Formula& a, double b) { return a * a.literal(b); }

}  // namespace

struct Builtin::Call {
  const Arithmetic& m;
  const std::vector<Numbers>& operands;
  bool is_signed;

  Formula operator[](std::size_t index) const { return {m, operands[index]}; }
  [[nodiscard]] const Number& first() const { return operands[0][0]; }
  [[nodiscard]] bool reads_sign() const { return is_signed && !first().type.is_float(); }
  [[nodiscard]] Binary min() const { return reads_sign() ? Binary::SignedMin : Binary::Min; }
  [[nodiscard]] Binary max() const { return reads_sign() ? Binary::SignedMax : Binary::Max; }
  [[nodiscard]] Numbers approximate(double (*exact)(double, double)) const {
    return {m.approximate(exact, first(), operands.back()[0])};
  }
  /// A count of bits, or a bit's number, in the operand's type.
  [[nodiscard]] Numbers count(Expression value) const {
    return {m.convert(word(value), first().type, true)};
  }
  [[nodiscard]] Expression search(Unary operation) const { return m.unary(operation, first()).low; }
};

namespace {

using Call = Builtin::Call;

Numbers sign_of(const Call& c) {
  const Comparison less = c.first().type.is_float() ? Comparison::Less : Comparison::SignedLess;
  const Formula zero = c[0].literal(0);
  return zero.unless(c.m.compare(less, c.first(), zero.v[0]), zero.literal(-1))
      .unless(c.m.compare(less, zero.v[0], c.first()), zero.literal(1))
      .v;
}

Numbers smooth_step(const Call& c) {
  const Formula t = ((c[2] - c[0]) / (c[1] - c[0])).clamp(0, 1);
  return (t * t * (t.literal(3) - t * 2)).v;
}

/// By two powers of two, so that each is a normal float.
Numbers scale_by_exponent(const Call& c) {
  const Number& x = c.first();
  const Number& given = c.operands[1][0];
  if (x.type.is_wide()) {
    return {c.m.approximate([](double a, double e) { return a * std::exp2(e); }, x,
                            c.m.convert(given, x.type, true))};
  }
  const Formula e{c.m, {c.m.convert(given, kernel::int32_type, true)}};
  const Expression all =
      e.with(Binary::SignedMax, e.literal(-252)).with(Binary::SignedMin, e.literal(254)).v[0].low;
  const Expression half = shift_right_signed(all, 1);
  const auto power = [&](Expression n) {
    return Formula{c.m, {{kernel::float_type, (n + 127) << 23}}};
  };
  const Formula wide{c.m, {c.m.convert(x, kernel::float_type, false)}};
  return {c.m.convert((wide * power(half) * power(all - half)).v[0], x.type, false)};
}

/// The fraction, or else the exponent.
Numbers split_float(const Call& c, bool wants_exponent) {
  const Number& x = c.first();
  if (x.type.is_wide()) {
    const Number exponent =
        c.m.approximate([](double a, double) { return a == 0 ? 0 : std::logb(a) + 1; }, x, x);
    if (wants_exponent) return {c.m.convert(exponent, kernel::int32_type, true)};
    return {c.m.approximate([](double a, double e) { return a * std::exp2(-e); }, x, exponent)};
  }
  const Expression bits = c.m.convert(x, kernel::float_type, false).low;
  const Expression field = bits >> 23 & 0xff;
  if (wants_exponent) return {word(spec::select(field, field - 126, 0))};
  const Expression fraction =
      spec::select(field, (bits & 0x807fffff) | 0x3f000000, bits & sign_bit);
  return {c.m.convert({kernel::float_type, fraction}, x.type, false)};
}

/// A field's offset and width, cut down to what the word has.
std::pair<Number, Number> bit_field(const Call& c, std::size_t first) {
  const Number width = word(c.first().type.bits);
  const Number offset = c.m.binary(Binary::Min, word(c.m.index(c.operands[first][0])), width);
  return {offset, c.m.binary(Binary::Min, word(c.m.index(c.operands[first + 1][0])),
                             word(width.low - offset.low))};
}

Numbers extract_bits(const Call& c) {
  const auto [offset, count] = bit_field(c, 1);
  const Expression spare = c.first().type.bits - count.low;
  const Number top = c.m.binary(Binary::ShiftLeft, c.first(), word(spare - offset.low));
  const Binary down = c.is_signed ? Binary::SignedShiftRight : Binary::ShiftRight;
  return {c.m.select(count.low, c.m.binary(down, top, word(spare)), {top.type})};
}

Numbers insert_bits(const Call& c) {
  const auto [offset, count] = bit_field(c, 2);
  const Formula shift{c.m, {offset}};
  const Formula mask = c[0].literal(-1)
                           .with(Binary::ShiftRight, {c.m, {word(c.first().type.bits - count.low)}})
                           .with(Binary::ShiftLeft, shift);
  const Formula change =
      c[1].with(Binary::ShiftLeft, shift).with(Binary::Xor, c[0]).with(Binary::And, mask);
  return c[0].unless(count.low, c[0].with(Binary::Xor, change)).v;
}

Numbers cross_product(const Call& c) {
  c.m.require(c.operands[0].size() == 3 && c.operands[1].size() == 3);
  const auto turned = [&](std::size_t which, std::size_t by) {
    const Numbers& v = c.operands[which];
    return Formula{c.m, {v[by % 3], v[(by + 1) % 3], v[(by + 2) % 3]}};
  };
  return (turned(0, 1) * turned(1, 2) - turned(0, 2) * turned(1, 1)).v;
}

Numbers refracted(const Call& c) {
  const Formula cosine = c[1].dot(c[0]);
  const Formula one = cosine.literal(1);
  const Formula eta{c.m, {c.m.convert(c.operands[2][0], c.first().type, false)}};
  const Formula k = one - eta * eta * (one - cosine * cosine);
  return (eta * c[0] - (eta * cosine + k.row("sqrt")) * c[1])
      .unless(k.below(k.literal(0)), k.literal(0))
      .v;
}

std::size_t order_of(const Formula& matrix) {
  const std::size_t size = matrix.v.size();
  matrix.m.require(size == 1 || size == 4 || size == 9 || size == 16);
  return size == 16 ? 4 : size / 4 + 1;
}

Formula determinant_of(const Formula& matrix);

Formula cofactor(const Formula& matrix, std::size_t column, std::size_t row) {
  const std::size_t order = order_of(matrix);
  Formula minor{matrix.m, {}};
  for (std::size_t i = 0; i < matrix.v.size(); ++i) {
    if (i / order != column && i % order != row) minor.v.push_back(matrix.v[i]);
  }
  const Formula value = determinant_of(minor);
  return (column + row) % 2 == 0 ? value : value * -1;
}

Formula determinant_of(const Formula& matrix) {
  const std::size_t order = order_of(matrix);
  if (order == 1) return matrix;
  Formula cofactors{matrix.m, {}};
  Formula column{matrix.m, {}};
  for (std::size_t row = 0; row < order; ++row) {
    cofactors.v.push_back(cofactor(matrix, 0, row).v[0]);
    column.v.push_back(matrix.v[row]);
  }
  return column.dot(cofactors);
}

Numbers inverse_of(const Call& c) {
  const std::size_t order = order_of(c[0]);
  Formula adjugate{c.m, {}};
  for (std::size_t i = 0; i < order * order; ++i)
    adjugate.v.push_back(cofactor(c[0], i % order, i / order).v[0]);
  return (adjugate / determinant_of(c[0])).v;
}

Numbers converted(const Call& c, Numbers numbers, NumberType to, bool is_signed) {
  for (Number& number : numbers) number = c.m.convert(number, to, is_signed);
  return numbers;
}

/// Converts each component, and puts them side by side in a word.
Numbers packed(const Call& c, Numbers parts, NumberType part) {
  c.m.require(parts.size() * part.bits == 32);
  return c.m.bitcast(converted(c, std::move(parts), part, false), kernel::int32_type);
}

Formula unpacked(const Call& c, const Numbers& from, NumberType part, NumberType to,
                 bool is_signed) {
  c.m.require(from.size() == 1 && from[0].type == kernel::int32_type);
  return {c.m, converted(c, c.m.bitcast(from, part), to, is_signed)};
}

constexpr NumberType byte_type{NumberType::Kind::Integer, 8};

template <std::uint8_t Bits, bool IsSigned>
constexpr double unit_of = (1 << (Bits - (IsSigned ? 1 : 0))) - 1;

template <std::uint8_t Bits, bool IsSigned>
Numbers pack_normal(const Call& c) {
  const Formula scaled = c[0].clamp(IsSigned ? -1 : 0, 1) * unit_of<Bits, IsSigned>;
  return packed(c, converted(c, scaled.row("round_ne").v, kernel::int32_type, true),
                {NumberType::Kind::Integer, Bits});
}

template <std::uint8_t Bits, bool IsSigned>
Numbers unpack_normal(const Call& c) {
  const Formula whole =
      unpacked(c, c.operands[0], {NumberType::Kind::Integer, Bits}, kernel::float_type, IsSigned);
  const Formula value = whole / whole.literal(unit_of<Bits, IsSigned>);
  return IsSigned ? value.with(Binary::Max, value.literal(-1)).v : value.v;
}

template <bool IsSigned>
Numbers dot_of_bytes(const Call& c) {
  return unpacked(c, c.operands[0], byte_type, kernel::int32_type, IsSigned)
      .dot(unpacked(c, c.operands[1], byte_type, kernel::int32_type, IsSigned))
      .v;
}

using enum Builtin::Shape;
constexpr bool any_number = true;
constexpr bool floats = false;

#define SHOAL_APPROXIMATE(name, operands, formula)                                         \
  Builtin {                                                                                \
    name, operands, Each, floats, [](const Call& c) {                                      \
      return c.approximate([](double x, [[maybe_unused]] double y) { return (formula); }); \
    }                                                                                      \
  }

// clang-format off
constexpr Builtin builtins[] = {
  SHOAL_APPROXIMATE("sin", 1, std::sin(x)),     SHOAL_APPROXIMATE("asin", 1, std::asin(x)),
  SHOAL_APPROXIMATE("cos", 1, std::cos(x)),     SHOAL_APPROXIMATE("acos", 1, std::acos(x)),
  SHOAL_APPROXIMATE("tan", 1, std::tan(x)),     SHOAL_APPROXIMATE("atan", 1, std::atan(x)),
  SHOAL_APPROXIMATE("sinh", 1, std::sinh(x)),   SHOAL_APPROXIMATE("asinh", 1, std::asinh(x)),
  SHOAL_APPROXIMATE("cosh", 1, std::cosh(x)),   SHOAL_APPROXIMATE("acosh", 1, std::acosh(x)),
  SHOAL_APPROXIMATE("tanh", 1, std::tanh(x)),   SHOAL_APPROXIMATE("atanh", 1, std::atanh(x)),
  SHOAL_APPROXIMATE("exp", 1, std::exp(x)),     SHOAL_APPROXIMATE("log", 1, std::log(x)),
  SHOAL_APPROXIMATE("exp2", 1, std::exp2(x)),   SHOAL_APPROXIMATE("log2", 1, std::log2(x)),
  SHOAL_APPROXIMATE("pow", 2, std::pow(x, y)),  SHOAL_APPROXIMATE("atan2", 2, std::atan2(x, y)),
  SHOAL_APPROXIMATE("inverseSqrt", 1, 1 / std::sqrt(x)),

  {"sqrt", 1, Each, floats, [](const Call& c) { return c[0].row("sqrt").v; }},
  {"round", 1, Each, floats, [](const Call& c) { return c[0].row("round_ne").v; }},
  {"floor", 1, Each, floats, [](const Call& c) { return c[0].row("round_ni").v; }},
  {"ceil", 1, Each, floats, [](const Call& c) { return c[0].row("round_pi").v; }},
  {"trunc", 1, Each, floats, [](const Call& c) { return c[0].row("round_z").v; }},
  {"fract", 1, Each, floats, [](const Call& c) { return (c[0] - c[0].row("round_ni")).v; }},
  {"radians", 1, Each, floats, [](const Call& c) { return (c[0] * (std::numbers::pi / 180)).v; }},
  {"degrees", 1, Each, floats, [](const Call& c) { return (c[0] * (180 / std::numbers::pi)).v; }},
  {"saturate", 1, Each, floats, [](const Call& c) { return c[0].clamp(0, 1).v; }},
  {"fma", 3, Each, floats, [](const Call& c) { return (c[0] * c[1] + c[2]).v; }},
  {"mix", 3, Each, floats, [](const Call& c) {
     return (c[0] * (c[2].literal(1) - c[2]) + c[1] * c[2]).v; }},
  {"step", 2, Each, floats, [](const Call& c) {
     return c[0].literal(1).unless(c[1].below(c[0]), c[0].literal(0)).v; }},
  {"smoothstep", 3, Each, floats, smooth_step},
  {"ldexp", 2, Each, floats, scale_by_exponent},
  {"frexp.fract", 1, Each, floats, [](const Call& c) { return split_float(c, false); }},
  {"frexp.exp", 1, Each, floats, [](const Call& c) { return split_float(c, true); }},
  {"modf.fract", 1, Each, floats, [](const Call& c) { return (c[0] - c[0].row("round_z")).v; }},
  {"quantizeToF16", 1, Each, floats, [](const Call& c) {
     return converted(c, converted(c, c[0].v, kernel::half_type, false), c.first().type, false); }},

  {"abs", 1, Each, any_number, [](const Call& c) {
     return c.is_signed || c.first().type.is_float() ? Numbers{c.m.unary(Unary::Absolute, c.first())}
                                                     : c[0].v; }},
  {"sign", 1, Each, any_number, sign_of},
  {"min", 2, Each, any_number, [](const Call& c) { return c[0].with(c.min(), c[1]).v; }},
  {"max", 2, Each, any_number, [](const Call& c) { return c[0].with(c.max(), c[1]).v; }},
  {"clamp", 3, Each, any_number, [](const Call& c) {
     return c[0].with(c.max(), c[1]).with(c.min(), c[2]).v; }},

  {"reverseBits", 1, Each, any_number, [](const Call& c) {
     return Numbers{c.m.unary(Unary::ReverseBits, c.first())}; }},
  {"countOneBits", 1, Each, any_number, [](const Call& c) {
     return c.count(c.search(Unary::CountBits)); }},
  {"firstTrailingBit", 1, Each, any_number, [](const Call& c) {
     return c.count(c.search(Unary::LowestBit)); }},
  {"firstLeadingBit", 1, Each, any_number, [](const Call& c) {
     return c.count(c.search(c.is_signed ? Unary::SignedHighestBit : Unary::HighestBit)); }},
  {"countLeadingZeros", 1, Each, any_number, [](const Call& c) {
     return c.count(c.first().type.bits - 1U - c.search(Unary::HighestBit)); }},
  {"countTrailingZeros", 1, Each, any_number, [](const Call& c) {
     return c.count(c.m.binary(Binary::Min, word(c.search(Unary::LowestBit)),
                               word(c.first().type.bits)).low); }},
  {"extractBits", 3, Each, any_number, extract_bits},
  {"insertBits", 4, Each, any_number, insert_bits},

  {"dot", 2, One, any_number, [](const Call& c) { return c[0].dot(c[1]).v; }},
  {"length", 1, One, floats, [](const Call& c) { return c[0].length().v; }},
  {"distance", 2, One, floats, [](const Call& c) { return (c[0] - c[1]).length().v; }},
  {"determinant", 1, One, floats, [](const Call& c) { return determinant_of(c[0]).v; }},
  {"matrix.inverse", 1, Same, floats, inverse_of},
  {"normalize", 1, Same, floats, [](const Call& c) { return (c[0] / c[0].length()).v; }},
  {"cross", 2, Same, floats, cross_product},
  {"reflect", 2, Same, floats, [](const Call& c) { return (c[0] - c[1].dot(c[0]) * 2 * c[1]).v; }},
  {"refract", 3, Same, floats, refracted},
  {"faceForward", 3, Same, floats, [](const Call& c) {
     return (c[0] * -1).unless(c[2].dot(c[1]).below(c[0].literal(0)), c[0]).v; }},

  {"pack4x8snorm", 1, Packed, floats, pack_normal<8, true>},
  {"pack4x8unorm", 1, Packed, floats, pack_normal<8, false>},
  {"pack2x16snorm", 1, Packed, floats, pack_normal<16, true>},
  {"pack2x16unorm", 1, Packed, floats, pack_normal<16, false>},
  {"pack2x16float", 1, Packed, floats, [](const Call& c) {
     return packed(c, c[0].v, kernel::half_type); }},
  {"pack4xI8", 1, Packed, any_number, [](const Call& c) { return packed(c, c[0].v, byte_type); }},
  {"pack4xU8", 1, Packed, any_number, [](const Call& c) { return packed(c, c[0].v, byte_type); }},
  {"pack4xI8Clamp", 1, Packed, any_number, [](const Call& c) {
     return packed(c, c[0].with(Binary::SignedMax, c[0].literal(-128))
                          .with(Binary::SignedMin, c[0].literal(127)).v, byte_type); }},
  {"pack4xU8Clamp", 1, Packed, any_number, [](const Call& c) {
     return packed(c, c[0].with(Binary::Min, c[0].literal(255)).v, byte_type); }},
  {"dot4I8Packed", 2, Packed, any_number, dot_of_bytes<true>},
  {"dot4U8Packed", 2, Packed, any_number, dot_of_bytes<false>},
  {"unpack4x8snorm", 1, Floats, any_number, unpack_normal<8, true>},
  {"unpack4x8unorm", 1, Floats, any_number, unpack_normal<8, false>},
  {"unpack2x16snorm", 1, Floats, any_number, unpack_normal<16, true>},
  {"unpack2x16unorm", 1, Floats, any_number, unpack_normal<16, false>},
  {"unpack2x16float", 1, Floats, any_number, [](const Call& c) {
     return unpacked(c, c[0].v, kernel::half_type, kernel::float_type, false).v; }},
  {"unpack4xI8", 1, Bytes, any_number, [](const Call& c) {
     return unpacked(c, c[0].v, byte_type, kernel::int32_type, true).v; }},
  {"unpack4xU8", 1, Bytes, any_number, [](const Call& c) {
     return unpacked(c, c[0].v, byte_type, kernel::int32_type, false).v; }},
};
// clang-format on

#undef SHOAL_APPROXIMATE

}  // namespace

const Builtin* find_builtin(std::string_view name) {
  for (const Builtin& builtin : builtins) {
    if (builtin.name == name) return &builtin;
  }
  return nullptr;
}

Numbers call(const Arithmetic& arithmetic, const Builtin& builtin,
             const std::vector<Numbers>& operands, bool is_signed) {
  arithmetic.require(operands.size() == builtin.operands && !operands[0].empty());
  const std::size_t size = operands[0].size();
  for (const Numbers& operand : operands)
    arithmetic.require(operand.size() == size || operand.size() == 1);
  const NumberType type = operands[0][0].type;
  arithmetic.require(size <= 16 && !type.is_bool() && (builtin.takes_integers || type.is_float()));
  if (builtin.shape != Builtin::Shape::Each)
    return builtin.compute({arithmetic, operands, is_signed});

  Numbers results;
  std::vector<Numbers> components(operands.size());
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t k = 0; k < operands.size(); ++k) components[k] = {spread(operands[k], i)};
    results.push_back(builtin.compute({arithmetic, components, is_signed})[0]);
  }
  return results;
}

Numbers call(const Arithmetic& arithmetic, std::string_view name,
             const std::vector<Numbers>& operands, bool is_signed) {
  const Builtin* builtin = find_builtin(name);
  SHOAL_ASSERT(builtin != nullptr);
  return call(arithmetic, *builtin, operands, is_signed);
}

Numbers product(const Arithmetic& arithmetic, const Numbers& a, const Numbers& b,
                std::size_t inner) {
  arithmetic.require(inner != 0 && a.size() % inner == 0 && b.size() % inner == 0 && !a.empty() &&
                     !b.empty() && a.size() <= 16 && b.size() <= 16);
  const std::size_t rows = a.size() / inner;
  Numbers results(rows * (b.size() / inner));
  for (std::size_t i = 0; i < results.size(); ++i) {
    for (std::size_t k = 0; k < inner; ++k) {
      const Number term =
          arithmetic.binary(Binary::Multiply, a[k * rows + i % rows], b[i / rows * inner + k]);
      results[i] = k == 0 ? term : arithmetic.binary(Binary::Add, results[i], term);
    }
  }
  return results;
}

Numbers transposed(const Numbers& matrix, std::size_t columns) {
  Numbers results(matrix.size());
  for (std::size_t i = 0; i < results.size(); ++i)
    results[i] = matrix[i % columns * (matrix.size() / columns) + i / columns];
  return results;
}

}  // namespace shoal::shading
