// The instructions that only compute.
#include <fmt/core.h>
#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <cmath>

#include "litmus/spirv/translator.hpp"

namespace shoal::spirv {
namespace {

using kernel::Binary;
using kernel::Comparison;

// clang-format off
constexpr std::pair<Op, Binary> binary_opcodes[] = {
  {Op::OpIAdd, Binary::Add}, {Op::OpFAdd, Binary::Add},
  {Op::OpISub, Binary::Subtract}, {Op::OpFSub, Binary::Subtract},
  {Op::OpIMul, Binary::Multiply}, {Op::OpFMul, Binary::Multiply},
  {Op::OpVectorTimesScalar, Binary::Multiply}, {Op::OpMatrixTimesScalar, Binary::Multiply},
  {Op::OpUDiv, Binary::Divide}, {Op::OpFDiv, Binary::Divide}, {Op::OpSDiv, Binary::SignedDivide},
  {Op::OpUMod, Binary::Remainder}, {Op::OpFRem, Binary::Remainder},
  {Op::OpSRem, Binary::SignedRemainder}, {Op::OpSMod, Binary::Modulo}, {Op::OpFMod, Binary::Modulo},
  {Op::OpBitwiseAnd, Binary::And}, {Op::OpLogicalAnd, Binary::And},
  {Op::OpBitwiseOr, Binary::Or}, {Op::OpLogicalOr, Binary::Or},
  {Op::OpBitwiseXor, Binary::Xor}, {Op::OpLogicalNotEqual, Binary::Xor},
  {Op::OpShiftLeftLogical, Binary::ShiftLeft}, {Op::OpShiftRightLogical, Binary::ShiftRight},
  {Op::OpShiftRightArithmetic, Binary::SignedShiftRight},
};

struct ComparingOpcode {
  Op opcode;
  Comparison comparison;
  bool swaps = false;
  bool negates = false;
};

constexpr ComparingOpcode comparing_opcodes[] = {
  {Op::OpIEqual, Comparison::Equal}, {Op::OpFOrdEqual, Comparison::Equal},
  {Op::OpLogicalEqual, Comparison::Equal},
  {Op::OpINotEqual, Comparison::NotEqual}, {Op::OpFUnordNotEqual, Comparison::NotEqual},
  {Op::OpULessThan, Comparison::Less}, {Op::OpUGreaterThan, Comparison::Less, true},
  {Op::OpULessThanEqual, Comparison::AtMost}, {Op::OpUGreaterThanEqual, Comparison::AtMost, true},
  {Op::OpSLessThan, Comparison::SignedLess}, {Op::OpSGreaterThan, Comparison::SignedLess, true},
  {Op::OpSLessThanEqual, Comparison::SignedAtMost},
  {Op::OpSGreaterThanEqual, Comparison::SignedAtMost, true},
  {Op::OpFOrdLessThan, Comparison::Less}, {Op::OpFOrdGreaterThan, Comparison::Less, true},
  {Op::OpFOrdLessThanEqual, Comparison::AtMost}, {Op::OpFOrdGreaterThanEqual, Comparison::AtMost, true},
  {Op::OpFUnordGreaterThanEqual, Comparison::Less, false, true},
  {Op::OpFUnordLessThanEqual, Comparison::Less, true, true},
  {Op::OpFUnordGreaterThan, Comparison::AtMost, false, true},
  {Op::OpFUnordLessThan, Comparison::AtMost, true, true},
  {Op::OpUnordered, Comparison::Unordered}, {Op::OpOrdered, Comparison::Unordered, false, true},
};

struct GlslFunction {
  GLSLstd450 number;
  std::string_view builtin;
  bool is_signed = false;
};

constexpr GlslFunction glsl_functions[] = {
  {GLSLstd450Round, "round"}, {GLSLstd450RoundEven, "round"}, {GLSLstd450Trunc, "trunc"},
  {GLSLstd450FAbs, "abs"}, {GLSLstd450SAbs, "abs", true},
  {GLSLstd450FSign, "sign"}, {GLSLstd450SSign, "sign", true},
  {GLSLstd450Floor, "floor"}, {GLSLstd450Ceil, "ceil"}, {GLSLstd450Fract, "fract"},
  {GLSLstd450Radians, "radians"}, {GLSLstd450Degrees, "degrees"},
  {GLSLstd450Sin, "sin"}, {GLSLstd450Cos, "cos"}, {GLSLstd450Tan, "tan"},
  {GLSLstd450Asin, "asin"}, {GLSLstd450Acos, "acos"}, {GLSLstd450Atan, "atan"},
  {GLSLstd450Sinh, "sinh"}, {GLSLstd450Cosh, "cosh"}, {GLSLstd450Tanh, "tanh"},
  {GLSLstd450Asinh, "asinh"}, {GLSLstd450Acosh, "acosh"}, {GLSLstd450Atanh, "atanh"},
  {GLSLstd450Atan2, "atan2"}, {GLSLstd450Pow, "pow"}, {GLSLstd450Exp, "exp"}, {GLSLstd450Log, "log"},
  {GLSLstd450Exp2, "exp2"}, {GLSLstd450Log2, "log2"}, {GLSLstd450Sqrt, "sqrt"},
  {GLSLstd450InverseSqrt, "inverseSqrt"}, {GLSLstd450Determinant, "determinant"},
  {GLSLstd450MatrixInverse, "matrix.inverse"},
  {GLSLstd450FMin, "min"}, {GLSLstd450NMin, "min"}, {GLSLstd450UMin, "min"}, {GLSLstd450SMin, "min", true},
  {GLSLstd450FMax, "max"}, {GLSLstd450NMax, "max"}, {GLSLstd450UMax, "max"}, {GLSLstd450SMax, "max", true},
  {GLSLstd450FClamp, "clamp"}, {GLSLstd450NClamp, "clamp"}, {GLSLstd450UClamp, "clamp"},
  {GLSLstd450SClamp, "clamp", true},
  {GLSLstd450FMix, "mix"}, {GLSLstd450Step, "step"}, {GLSLstd450SmoothStep, "smoothstep"},
  {GLSLstd450Fma, "fma"}, {GLSLstd450Ldexp, "ldexp"},
  {GLSLstd450PackSnorm4x8, "pack4x8snorm"}, {GLSLstd450UnpackSnorm4x8, "unpack4x8snorm"},
  {GLSLstd450PackUnorm4x8, "pack4x8unorm"}, {GLSLstd450UnpackUnorm4x8, "unpack4x8unorm"},
  {GLSLstd450PackSnorm2x16, "pack2x16snorm"}, {GLSLstd450UnpackSnorm2x16, "unpack2x16snorm"},
  {GLSLstd450PackUnorm2x16, "pack2x16unorm"}, {GLSLstd450UnpackUnorm2x16, "unpack2x16unorm"},
  {GLSLstd450PackHalf2x16, "pack2x16float"}, {GLSLstd450UnpackHalf2x16, "unpack2x16float"},
  {GLSLstd450Length, "length"}, {GLSLstd450Distance, "distance"}, {GLSLstd450Cross, "cross"},
  {GLSLstd450Normalize, "normalize"}, {GLSLstd450FaceForward, "faceForward"},
  {GLSLstd450Reflect, "reflect"}, {GLSLstd450Refract, "refract"},
  {GLSLstd450FindILsb, "firstTrailingBit"}, {GLSLstd450FindUMsb, "firstLeadingBit"},
  {GLSLstd450FindSMsb, "firstLeadingBit", true},
};
// clang-format on

/// Their results depend on what Shoal does not model, and they access no memory that it does.
bool gives_arbitrary_value(Op opcode) {
  const std::string name = name_of(opcode);
  return (opcode >= Op::OpDPdx && opcode <= Op::OpFwidthCoarse) || opcode == Op::OpReadClockKHR ||
         name.starts_with("OpRayQuery") || name.starts_with("OpImageSample") ||
         name.starts_with("OpImageQuery") || name.ends_with("Gather") ||
         (name.starts_with("OpImageSparse") && opcode != Op::OpImageSparseRead);
}

Numbers followed_by(Numbers first, const Numbers& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

std::vector<Numbers> Translator::values_from(const Instruction& instruction,
                                             std::size_t first) const {
  std::vector<Numbers> values;
  arithmetic_.require(instruction.size() <= first + 4);
  for (std::size_t i = first; i < instruction.size(); ++i) values.push_back(value(instruction[i]));
  return values;
}

Numbers Translator::joined(const Instruction& instruction, std::size_t first) const {
  Numbers all;
  for (std::size_t i = first; i < instruction.size(); ++i) {
    all = followed_by(std::move(all), value(instruction[i]));
    arithmetic_.require(all.size() <= 2 * shading::max_scalars);
  }
  return all;
}

std::optional<Numbers> Translator::compute_each(const Instruction& instruction) {
  const Op opcode = instruction.opcode;
  const auto each = [&](const auto& function) {
    Numbers results = value(instruction[0]);
    for (std::size_t i = 0; i < results.size(); ++i) results[i] = function(Number(results[i]), i);
    return results;
  };
  const auto operand = [&](std::size_t which, std::size_t i) {
    arithmetic_.require(i < value(instruction[which]).size());
    return value(instruction[which])[i];
  };
  const auto test_each = [&](const auto& test) {
    return each([&](const Number& a, std::size_t i) { return Number::truth(test(a, i)); });
  };
  const auto apply = [&](kernel::Unary operation) {
    return each([&](const Number& a, std::size_t) { return arithmetic_.unary(operation, a); });
  };
  const auto converted = [&](Numbers numbers, bool is_signed) {
    for (Number& a : numbers) a = arithmetic_.convert(a, type(instruction.type).number, is_signed);
    return numbers;
  };
  const auto differs = [&](const Number& a, std::size_t i) {
    return arithmetic_.compare(Comparison::Less, a, operand(1, i)) |
           arithmetic_.compare(Comparison::Less, operand(1, i), a);
  };

  for (const auto& [listed, operation] : binary_opcodes) {
    if (listed == opcode)
      return arithmetic_.each(operation, value(instruction[0]), value(instruction[1]));
  }
  for (const ComparingOpcode& row : comparing_opcodes) {
    if (row.opcode != opcode) continue;
    return test_each([&](const Number&, std::size_t i) {
      const Expression holds = arithmetic_.compare(row.comparison, operand(row.swaps ? 1 : 0, i),
                                                   operand(row.swaps ? 0 : 1, i));
      return row.negates ? ~holds : holds;
    });
  }
  switch (opcode) {
    case Op::OpSNegate:
    case Op::OpFNegate: return apply(kernel::Unary::Negate);
    case Op::OpNot:
    case Op::OpLogicalNot: return apply(kernel::Unary::Not);
    case Op::OpBitReverse: return apply(kernel::Unary::ReverseBits);
    case Op::OpBitCount: return converted(apply(kernel::Unary::CountBits), false);
    case Op::OpConvertFToU:
    case Op::OpConvertUToF:
    case Op::OpUConvert:
    case Op::OpFConvert: return converted(value(instruction[0]), false);
    case Op::OpConvertFToS:
    case Op::OpConvertSToF:
    case Op::OpSConvert: return converted(value(instruction[0]), true);
    case Op::OpFOrdNotEqual:
    case Op::OpLessOrGreater: return test_each(differs);
    case Op::OpFUnordEqual:
      return test_each([&](const Number& a, std::size_t i) { return ~differs(a, i); });
    case Op::OpIsNan:
      return test_each([&](const Number& a, std::size_t) {
        return arithmetic_.compare(Comparison::Unordered, a, a);
      });
    case Op::OpIsInf:
      return test_each([&](const Number& a, std::size_t) {
        arithmetic_.require(a.type.is_float());
        return arithmetic_.compare(Comparison::Equal, arithmetic_.unary(kernel::Unary::Absolute, a),
                                   shading::constant_of(a.type, HUGE_VAL));
      });
    default: return std::nullopt;
  }
}

std::optional<Numbers> Translator::compute_composite(const Instruction& instruction) {
  // The first scalar and the type of the part that literals select.
  const auto part_of = [&](Id composite, std::size_t at) {
    const Type* part = &type(entity(composite).type);
    std::uint64_t first = 0;
    for (; at < instruction.size(); ++at) {
      const Word index = instruction[at];
      arithmetic_.require(index < (part->has_elements() ? part->count : part->members.size()));
      first += part->has_elements() ? index * part->element->scalars : part->members[index].first;
      part = part->has_elements() ? part->element : part->members[index].type;
    }
    arithmetic_.require(first + part->scalars <= value(composite).size());
    return std::pair(static_cast<std::ptrdiff_t>(first),
                     static_cast<std::ptrdiff_t>(part->scalars));
  };
  Numbers results;
  switch (instruction.opcode) {
    case Op::OpCompositeConstruct: return joined(instruction);
    case Op::OpCompositeExtract: {
      const auto [first, count] = part_of(instruction[0], 1);
      const auto start = value(instruction[0]).begin() + first;
      return Numbers(start, start + count);
    }
    case Op::OpCompositeInsert: {
      const auto [first, count] = part_of(instruction[1], 2);
      const Numbers& part = value(instruction[0]);
      arithmetic_.require(part.end() - part.begin() == count);
      results = value(instruction[1]);
      std::copy(part.begin(), part.end(), results.begin() + first);
      return results;
    }
    case Op::OpVectorShuffle: {
      const Numbers both = followed_by(value(instruction[0]), value(instruction[1]));
      for (std::size_t i = 2; i < instruction.size(); ++i) {
        const Word index = instruction[i] == all_ones ? 0 : instruction[i];
        arithmetic_.require(index < both.size());
        results.push_back(both[index]);
      }
      return results;
    }
    case Op::OpVectorExtractDynamic:
      return variables_.pick(type(entity(instruction[0]).type), value(instruction[0]),
                             arithmetic_.index(scalar(instruction[1])));
    case Op::OpVectorInsertDynamic:
      results = value(instruction[0]);
      for (Word i = 0; i < results.size(); ++i) {
        results[i] = arithmetic_.select(equal(arithmetic_.index(scalar(instruction[2])), i),
                                        scalar(instruction[1]), results[i]);
      }
      return results;
    case Op::OpSelect: {
      const Numbers& tests = value(instruction[0]);
      const Numbers& other = value(instruction[2]);
      results = value(instruction[1]);
      arithmetic_.require(other.size() == results.size() &&
                          (tests.size() == 1 || tests.size() == other.size()));
      for (std::size_t i = 0; i < results.size(); ++i)
        results[i] = arithmetic_.select(shading::spread(tests, i).low, results[i], other[i]);
      return results;
    }
    case Op::OpAny:
    case Op::OpAll:
      for (const Number& each : value(instruction[0])) {
        const Binary operation = instruction.opcode == Op::OpAny ? Binary::Or : Binary::And;
        results = {results.empty() ? each : arithmetic_.binary(operation, results[0], each)};
      }
      return results;
    default: return std::nullopt;
  }
}

/// Those that give the low halves and then the high halves, or the carries.
std::optional<Numbers> Translator::compute_extended_integer(const Instruction& instruction) {
  const Op opcode = instruction.opcode;
  if (opcode < Op::OpIAddCarry || opcode > Op::OpSMulExtended) return std::nullopt;
  const Numbers& left = value(instruction[0]);
  const Numbers& right = value(instruction[1]);
  arithmetic_.require(left.size() == right.size());
  const Binary operation = opcode == Op::OpIAddCarry    ? Binary::Add
                           : opcode == Op::OpISubBorrow ? Binary::Subtract
                                                        : Binary::Multiply;
  Numbers results = arithmetic_.each(operation, left, right);
  for (std::size_t i = 0; i < left.size(); ++i) {
    const NumberType narrow = left[i].type;
    Number high;
    if (operation != Binary::Multiply) {
      high = Number::truth(operation == Binary::Add
                               ? arithmetic_.compare(Comparison::Less, results[i], left[i])
                               : arithmetic_.compare(Comparison::Less, left[i], right[i]));
    } else if (narrow.is_wide()) {
      refuse_unknown(instruction);
    } else {
      const bool is_signed = opcode == Op::OpSMulExtended;
      high = arithmetic_.binary(Binary::Multiply,
                                arithmetic_.convert(left[i], kernel::int64_type, is_signed),
                                arithmetic_.convert(right[i], kernel::int64_type, is_signed));
      high = arithmetic_.binary(Binary::ShiftRight, high, shading::word(narrow.bits));
    }
    results.push_back(arithmetic_.convert(high, narrow, false));
  }
  return results;
}

Numbers Translator::compute_dot_product(const Instruction& instruction) {
  const auto widened = [&](std::size_t which, bool is_signed) {
    Numbers parts = value(instruction[which]);
    if (parts.size() == 1) parts = arithmetic_.bitcast(parts, {NumberType::Kind::Integer, 8});
    for (Number& part : parts)
      part = arithmetic_.convert(part, type(instruction.type).number, is_signed);
    return parts;
  };
  const Numbers left = widened(0, instruction.opcode != Op::OpUDot);
  return shading::product(arithmetic_, left, widened(1, instruction.opcode == Op::OpSDot),
                          left.size());
}

Numbers Translator::compute_glsl(const Instruction& instruction) {
  const auto is = [&](GLSLstd450 number) { return instruction[1] == static_cast<Word>(number); };
  if (outline_.set_of(instruction) == InstructionSet::Glsl) {
    for (const GlslFunction& function : glsl_functions) {
      if (is(function.number))
        return shading::call(arithmetic_, function.builtin, values_from(instruction, 2),
                             function.is_signed);
    }
    if (is(GLSLstd450PackDouble2x32) || is(GLSLstd450UnpackDouble2x32))
      return arithmetic_.bitcast(value(instruction[2]), type(instruction.type).number);
    const bool is_modf = is(GLSLstd450Modf) || is(GLSLstd450ModfStruct);
    if (is_modf || is(GLSLstd450Frexp) || is(GLSLstd450FrexpStruct)) {
      const std::vector<Numbers> operands{value(instruction[2])};
      Numbers first = shading::call(arithmetic_, is_modf ? "modf.fract" : "frexp.fract", operands);
      const Numbers second = shading::call(arithmetic_, is_modf ? "trunc" : "frexp.exp", operands);
      if (instruction.size() == 3) return followed_by(std::move(first), second);
      variables_.store(pointer(instruction[3]), second);
      return first;
    }
  }
  out_.refuse(fmt::format("Shoal cannot model instruction {} of this extended set", instruction[1]),
              "Shoal reads GLSL.std.450, and passes over the sets that are not semantic.");
}

std::optional<Numbers> Translator::compute(const Instruction& instruction) {
  if (std::optional<Numbers> results = compute_each(instruction)) return results;
  if (std::optional<Numbers> results = compute_composite(instruction)) return results;
  if (std::optional<Numbers> results = compute_extended_integer(instruction)) return results;
  const auto builtin = [&](std::string_view name, bool is_signed = false) {
    return shading::call(arithmetic_, name, values_from(instruction, 0), is_signed);
  };
  const auto count_of = [&](std::size_t operand) {
    return type(entity(instruction[operand]).type).count;
  };
  const auto product = [&](std::size_t inner) {
    return shading::product(arithmetic_, value(instruction[0]), value(instruction[1]), inner);
  };
  switch (instruction.opcode) {
    case Op::OpUndef: return unset(type(instruction.type));
    case Op::OpCopyObject:
    case Op::OpCopyLogical:
    case Op::OpExpectKHR: return value(instruction[0]);
    case Op::OpBitcast:
      return arithmetic_.bitcast(value(instruction[0]), type(instruction.type).number);
    case Op::OpExtInst: return compute_glsl(instruction);
    case Op::OpQuantizeToF16: return builtin("quantizeToF16");
    case Op::OpBitFieldInsert: return builtin("insertBits");
    case Op::OpBitFieldSExtract: return builtin("extractBits", true);
    case Op::OpBitFieldUExtract: return builtin("extractBits");
    case Op::OpDot:
    case Op::OpVectorTimesMatrix:
    case Op::OpMatrixTimesVector:
    case Op::OpMatrixTimesMatrix: return product(count_of(0));
    case Op::OpOuterProduct: return product(1);
    case Op::OpTranspose:
      arithmetic_.require(type(entity(instruction[0]).type).is(Type::Kind::Matrix));
      return shading::transposed(value(instruction[0]), count_of(0));
    case Op::OpSDot:
    case Op::OpUDot:
    case Op::OpSUDot: return compute_dot_product(instruction);
    default: break;
  }
  if (instruction.result == 0 || !gives_arbitrary_value(instruction.opcode)) return std::nullopt;
  Numbers sources;
  const std::size_t ids = std::min(
      {instruction.size(), find_instruction(instruction.opcode)->leading_ids, std::size_t{8}});
  for (std::size_t i = 0; i < ids; ++i)
    sources = followed_by(std::move(sources), entity(instruction[i]).numbers);
  arithmetic_.require(sources.size() <= 64);
  return arithmetic_.arbitrary(types_.zero(type(instruction.type)), sources);
}

}  // namespace shoal::spirv
