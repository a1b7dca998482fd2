// LLVM's instructions on values.
#include <algorithm>

#include "litmus/dxil/translator.hpp"

namespace shoal::dxil {

Number Translator::binary(BinaryOp operation, Number a, Number b) {
  using enum kernel::Binary;
  static constexpr std::array operations = {
      Add,       Subtract,   Multiply,         Divide, SignedDivide, Remainder, SignedRemainder,
      ShiftLeft, ShiftRight, SignedShiftRight, And,    Or,           Xor};
  if (a.type != b.type) malformed("an operation has operands of two types");
  kernel::Binary chosen = operations[static_cast<std::size_t>(operation)];
  if (a.type.is_float()) {
    if (operation == BinaryOp::SDiv || operation == BinaryOp::SRem) {
      chosen = operation == BinaryOp::SDiv ? Divide : Remainder;
    } else if (operation > BinaryOp::Mul) {
      malformed("an operation on integers is given floats");
    }
  }
  if (a.type.is_bool() && operation < BinaryOp::And) {
    const auto widen = [&](Number x) { return cast(CastOp::ZExt, x, kernel::int32_type); };
    return cast(CastOp::Trunc, kernel::binary(out_, chosen, widen(a), widen(b)), a.type);
  }
  return kernel::binary(out_, chosen, a, b);
}

Number Translator::cast(CastOp operation, Number a, NumberType to) {
  if (operation > CastOp::FpExt) {
    if (operation != CastOp::Bitcast || a.type.bits != to.bits) {
      malformed("it has a cast that DXIL lacks");
    }
    return {to, a.low, a.high};
  }
  if (operation == CastOp::Trunc && to.is_bool()) return Number::truth(~equal(a.low & 1, 0));
  const bool is_signed =
      operation == CastOp::SExt || operation == CastOp::FpToSi || operation == CastOp::SiToFp;
  return kernel::convert(out_, a, to, is_signed);
}

Expression Translator::compare(std::uint8_t predicate, Number a, Number b) {
  using enum kernel::Comparison;
  constexpr std::uint8_t always = 15;
  if (a.type != b.type || (predicate > always && predicate < 32) ||
      a.type.is_float() != (predicate <= always)) {
    malformed("a comparison does not fit its operands");
  }
  if (a.type.is_bool()) {
    a = cast(CastOp::SExt, a, kernel::int32_type);
    b = cast(CastOp::SExt, b, kernel::int32_type);
  }
  const auto is = [&](kernel::Comparison which) { return kernel::compare(out_, which, a, b); };
  const auto flipped = [&](kernel::Comparison which) { return kernel::compare(out_, which, b, a); };
  switch (predicate) {
    case 0: return 0;
    case 1: return is(Equal);
    case 2: return flipped(Less);
    case 3: return flipped(AtMost);
    case 4: return is(Less);
    case 5: return is(AtMost);
    case 6: {
      const Expression below = is(Less);
      return below | flipped(Less);
    }
    case 7: return ~is(Unordered);
    default: break;
  }
  if (predicate <= always) return ~compare(always - predicate, a, b);
  switch (static_cast<Predicate>(predicate)) {
    case Predicate::Eq: return is(Equal);
    case Predicate::Ne: return is(NotEqual);
    case Predicate::Ugt: return flipped(Less);
    case Predicate::Uge: return flipped(AtMost);
    case Predicate::Ult: return is(Less);
    case Predicate::Ule: return is(AtMost);
    case Predicate::Sgt: return flipped(SignedLess);
    case Predicate::Sge: return flipped(SignedAtMost);
    case Predicate::Slt: return is(SignedLess);
    default: return is(SignedAtMost);
  }
}

Translator::Item Translator::cast_item(const Instruction& instruction) {
  Item value = item(instruction.operands[0]);
  const TypeId to = module_.values[*instruction.result].type;
  const bool is_pointer = module_.types[to].kind == Type::Kind::Pointer;
  if (is_pointer != (module_.type_of(instruction.operands[0]).kind == Type::Kind::Pointer)) {
    malformed("it has a cast that DXIL lacks");
  }
  if (is_pointer) return value;
  const std::vector<NumberType> types = scalar_types(to);
  if (types.size() != value.scalars.size()) malformed("it has a cast that DXIL lacks");
  for (std::size_t i = 0; i < types.size(); ++i) {
    value.scalars[i] = cast(static_cast<CastOp>(instruction.code), value.scalars[i], types[i]);
  }
  return value;
}

Translator::Item Translator::select(const Instruction& instruction) {
  const Item test = item(instruction.operands[2]);
  if (test.scalars.size() == 1 && test.scalars[0].low.is_constant()) {
    return item(instruction.operands[test.scalars[0].low.is(0) ? 1 : 0]);
  }
  Item a = item(instruction.operands[0]);
  const Item b = item(instruction.operands[1]);
  if (a.scalars.size() != b.scalars.size() ||
      (test.scalars.size() != 1 && test.scalars.size() != a.scalars.size())) {
    malformed("values of two types meet");
  }
  merge_target(a.target, b.target);
  for (std::size_t i = 0; i < a.scalars.size(); ++i) {
    if (a.scalars[i].type != b.scalars[i].type) malformed("values of two types meet");
    a.scalars[i] =
        kernel::select(test.scalars[i % test.scalars.size()].low, a.scalars[i], b.scalars[i]);
  }
  return a;
}

Translator::Item Translator::shuffle(const Instruction& instruction) {
  std::vector<Number> both = item(instruction.operands[0]).scalars;
  for (const Number& scalar : item(instruction.operands[1]).scalars) both.push_back(scalar);
  if (both.empty()) malformed("a shuffle has no elements");
  Item result;
  for (const Number& pick : item(instruction.operands[2]).scalars) {
    const bool is_known = pick.low.is_constant() && pick.low.id < both.size();
    result.scalars.push_back(is_known ? both[pick.low.id] : kernel::arbitrary(out_, both[0].type));
  }
  return result;
}

Translator::Item Translator::rearrange(const Instruction& instruction) {
  Item whole = item(instruction.operands[0]);
  if (instruction.op == Op::ExtractElement || instruction.op == Op::InsertElement) {
    if (whole.scalars.empty()) malformed("a vector has no elements");
    const Expression index = number(instruction.operands.back()).low;
    const bool inserts = instruction.op == Op::InsertElement;
    Number one = inserts ? number(instruction.operands[1]) : whole.scalars[0];
    for (Word i = 0; i < whole.scalars.size(); ++i) {
      Number& element = whole.scalars[i];
      if (element.type != one.type) malformed("values of two types meet");
      if (inserts) {
        element = kernel::select(equal(index, i), one, element);
      } else {
        one = kernel::select(equal(index, i), element, one);
      }
    }
    return inserts ? whole : Item{{one}};
  }
  const Type* type = &module_.type_of(instruction.operands[0]);
  std::uint64_t first = 0;
  for (const std::uint32_t index : instruction.indices) {
    if (type->is_sequence() && index < type->count) {
      type = &module_.types[type->parts[0]];
      first += index * type->scalars;
    } else if (type->kind == Type::Kind::Struct && index < type->parts.size()) {
      spend(index);
      for (std::size_t i = 0; i < index; ++i) first += module_.types[type->parts[i]].scalars;
      type = &module_.types[type->parts[index]];
    } else {
      malformed("an instruction names a member that is not there");
    }
  }
  const auto begin = whole.scalars.begin() + static_cast<std::ptrdiff_t>(first);
  if (instruction.op == Op::ExtractValue) {
    return {{begin, begin + static_cast<std::ptrdiff_t>(type->scalars)}};
  }
  const Item part = item(instruction.operands[1]);
  if (part.scalars.size() != type->scalars) malformed("values of two types meet");
  std::copy(part.scalars.begin(), part.scalars.end(), begin);
  return whole;
}

Translator::Item Translator::compute(const Instruction& instruction) {
  if (instruction.op == Op::Cast) return cast_item(instruction);
  if (instruction.op == Op::Select) return select(instruction);
  if (instruction.op == Op::Shuffle) return shuffle(instruction);
  if (instruction.op != Op::Binary && instruction.op != Op::Compare) return rearrange(instruction);
  Item a = item(instruction.operands[0]);
  const Item b = item(instruction.operands[1]);
  if (a.scalars.size() != b.scalars.size() || a.target || b.target) {
    malformed("an operation has operands of a wrong type");
  }
  for (std::size_t i = 0; i < a.scalars.size(); ++i) {
    a.scalars[i] = instruction.op == Op::Binary
                       ? binary(static_cast<BinaryOp>(instruction.code), a.scalars[i], b.scalars[i])
                       : Number::truth(compare(instruction.code, a.scalars[i], b.scalars[i]));
  }
  return a;
}

}  // namespace shoal::dxil
