// The dx.op operations that compute. Each that Shader Model 5 has too goes through its row.
#include "litmus/dxil/opcodes.hpp"
#include "litmus/dxil/translator.hpp"

namespace shoal::dxil {
namespace {

/// IsNaN, IsInf, IsFinite or IsNormal, by the bits.
Expression classify(Word opcode, Number a) {
  const Word sign = a.type.bits == 16 ? 0x8000 : 0x80000000;
  const Word infinity = a.type.bits == 16 ? 0x7c00 : a.type.bits == 32 ? 0x7f800000 : 0x7ff00000;
  Expression size = (a.type.is_wide() ? a.high : a.low) & (sign - 1);
  if (a.type.is_wide()) size = size | less(0, a.low) >> 31;
  if (opcode == op::IsNaN) return less(infinity, size);
  if (opcode == op::IsInf) return equal(size, infinity);
  const Expression is_finite = less(size, infinity);
  return opcode == op::IsFinite ? is_finite : is_finite & less(0, size & infinity);
}

Number float_one(NumberType type) {
  return Number::constant(type, type.bits == 16   ? 0x3c00
                                : type.bits == 32 ? 0x3f800000
                                                  : std::uint64_t{0x3ff} << 52);
}

Expression byte_of(Expression packed, Word index, bool is_signed) {
  return is_signed ? shift_right_signed(packed << (24 - 8 * index), 24)
                   : packed >> 8 * index & 0xff;
}

}  // namespace

std::optional<Number> Translator::float_arithmetic(const Call& call) {
  // From Exp to RoundZ.
  static constexpr std::array<std::string_view, 9> rows = {
      "exp", "frc", "log", "sqrt", "rsq", "round_ne", "round_ni", "round_pi", "round_z"};
  const Word opcode = call.opcode;
  if ((opcode < op::FAbs || opcode > op::RoundZ) && (opcode < op::Dot2 || opcode > op::Dot4) &&
      opcode != op::FMax && opcode != op::FMin && opcode != op::FMad && opcode != op::Fma) {
    return std::nullopt;
  }
  const Number a = argument(call, 0);
  const auto other = [&](std::size_t index) {
    const Number value = argument(call, index);
    if (value.type != a.type) malformed("an operation has operands of two types");
    return value;
  };
  using kernel::Binary;
  if (!a.type.is_float()) malformed("an operation on floats is given an integer");
  if (opcode == op::FAbs) return kernel::unary(out_, kernel::Unary::Absolute, a);
  if (opcode == op::Saturate) {
    return kernel::binary(out_, Binary::Min, kernel::binary(out_, Binary::Max, a, {a.type}),
                          float_one(a.type));
  }
  if (opcode <= op::IsNormal) return Number::truth(classify(opcode, a));
  if (opcode <= op::Htan) return kernel::arbitrary(out_, a.type, std::array{a});
  if (opcode <= op::RoundZ) return kernel::float_row(out_, rows[opcode - op::Exp], a);
  if (opcode <= op::FMin) {
    return kernel::binary(out_, opcode == op::FMax ? Binary::Max : Binary::Min, a, other(1));
  }
  if (opcode <= op::Fma) {
    const Number b = other(1);
    return kernel::float_row(out_, "mad", a, b, other(2));
  }
  const std::size_t count = opcode - op::Dot2 + 2;
  Number sum = kernel::binary(out_, Binary::Multiply, a, other(count));
  for (std::size_t i = 1; i < count; ++i) {
    const Number left = other(i);
    sum = kernel::float_row(out_, "mad", left, other(count + i), sum);
  }
  return sum;
}

std::optional<Number> Translator::integer_arithmetic(const Call& call) {
  using kernel::Binary;
  using kernel::Unary;
  const Word opcode = call.opcode;
  if (opcode < op::Bfrev || opcode > op::Bfi || (opcode >= op::IMul && opcode <= op::USubb)) {
    return std::nullopt;
  }
  const Number a = argument(call, 0);
  if (a.type.kind != NumberType::Kind::Integer) malformed("an operation needs an integer");
  if (opcode <= op::FirstbitSHi) {
    static constexpr std::array searches = {Unary::ReverseBits, Unary::CountBits, Unary::LowestBit,
                                            Unary::HighestBit, Unary::SignedHighestBit};
    Number found = kernel::unary(out_, searches[opcode - op::Bfrev], a);
    if (opcode >= op::FirstbitHi) {  // These count from the high end.
      const Expression from_top = Word{a.type.bits} - 1 - found.low;
      found.low = spec::select(equal(found.low, all_ones), all_ones, from_top);
    }
    return found;
  }
  const Number b = argument(call, 1);
  if (a.type != b.type) malformed("an operation has operands of two types");
  if (opcode <= op::UMin) {
    static constexpr std::array choices = {Binary::SignedMax, Binary::SignedMin, Binary::Max,
                                           Binary::Min};
    return kernel::binary(out_, choices[opcode - op::IMax], a, b);
  }
  const Number c = argument(call, 2);
  if (opcode <= op::UMad) return binary(BinaryOp::Add, binary(BinaryOp::Mul, a, b), c);
  if (a.type != kernel::int32_type) return kernel::arbitrary(out_, a.type, std::array{a, b, c});
  static constexpr std::array<std::string_view, 4> rows = {"msad", "ibfe", "ubfe", "bfi"};
  const Expression d = opcode == op::Bfi ? word(call, 3) : Expression{};
  return Number{a.type, out_.compute(rows[opcode - op::Msad], a.low, b.low, c.low, d)};
}

std::optional<Translator::Item> Translator::packed_arithmetic(const Call& call) {
  const auto integer = [](Expression value) { return Number{kernel::int32_type, value}; };
  switch (call.opcode) {
    case op::Dot2AddHalf: {
      Number sum = argument(call, 0);
      const auto widened = [&](std::size_t index) {
        return cast(CastOp::FpExt, argument(call, index), kernel::float_type);
      };
      for (std::size_t i = 1; i <= 2; ++i) {
        const Number left = widened(i);
        sum = binary(BinaryOp::Add, sum, binary(BinaryOp::Mul, left, widened(i + 2)));
      }
      return Item{{sum}};
    }
    case op::Dot4AddI8Packed:
    case op::Dot4AddU8Packed: {
      const bool is_signed = call.opcode == op::Dot4AddI8Packed;
      Expression sum = word(call, 0);
      for (Word i = 0; i < 4; ++i) {
        const Expression left = byte_of(word(call, 1), i, is_signed);
        sum = sum + left * byte_of(word(call, 2), i, is_signed);
      }
      return Item{{integer(sum)}};
    }
    case op::Unpack4x8: {
      const NumberType type = result_types(call).front();
      Item parts;
      for (Word i = 0; i < 4; ++i) {
        const Expression part = byte_of(word(call, 1), i, literal(call, 0, 1) == 1);
        parts.scalars.push_back(kernel::convert(out_, integer(part), type, false));
      }
      return parts;
    }
    case op::Pack4x8: {
      const Word mode = literal(call, 0, 2);  // Truncate, or clamp as unsigned or as signed.
      Expression packed;
      for (Word i = 0; i < 4; ++i) {
        Expression part = cast(CastOp::SExt, argument(call, i + 1), kernel::int32_type).low;
        if (mode != 0) {
          part = out_.compute("imax", part, mode == 1 ? 0 : 0xffffff80);
          part = out_.compute("imin", part, mode == 1 ? 255 : 127);
        }
        packed = (part & 0xff) << 8 * i | packed;
      }
      return Item{{integer(packed)}};
    }
    default: return std::nullopt;
  }
}

std::optional<Translator::Item> Translator::arithmetic(const Call& call) {
  if (const auto result = float_arithmetic(call)) return Item{{*result}};
  if (const auto result = integer_arithmetic(call)) return Item{{*result}};
  if (call.opcode >= op::BitcastI16ToF16 && call.opcode <= op::BitcastF64ToI64) {
    const NumberType to = result_types(call).front();
    return Item{{cast(CastOp::Bitcast, argument(call, 0), to)}};
  }
  const auto integer = [](Expression value) { return Number{kernel::int32_type, value}; };
  if (call.opcode >= op::IMul && call.opcode <= op::USubb) {
    const Expression a = word(call, 0);
    const Expression b = word(call, 1);
    if (call.opcode == op::UDiv) return Item{{integer(a / b), integer(a % b)}};
    if (call.opcode == op::UAddc) return Item{{integer(a + b), Number::truth(less(a + b, a))}};
    if (call.opcode == op::USubb) return Item{{integer(a - b), Number::truth(less(a, b))}};
    return Item{
        {integer(out_.compute(call.opcode == op::IMul ? "imul" : "umul", a, b)), integer(a * b)}};
  }
  switch (call.opcode) {
    case op::MakeDouble: return Item{{{kernel::double_type, word(call, 0), word(call, 1)}}};
    case op::SplitDouble: {
      const Number whole = argument(call, 0);
      return Item{{integer(whole.low), integer(whole.high)}};
    }
    case op::LegacyF32ToF16: return Item{{integer(out_.compute("f32tof16", word(call, 0)))}};
    case op::LegacyF16ToF32:
      return Item{{{kernel::float_type, out_.compute("f16tof32", word(call, 0))}}};
    default: return packed_arithmetic(call);
  }
}

}  // namespace shoal::dxil
