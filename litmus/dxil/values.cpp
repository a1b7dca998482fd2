// From LLVM's values to numbers, with a check of each type, since the file may say anything.
#include <fmt/core.h>

#include <algorithm>

#include "litmus/dxil/bitcode/limits.hpp"
#include "litmus/dxil/translator.hpp"

namespace shoal::dxil {
namespace {

/// Instructions and scalars, once every call is inlined.
constexpr std::size_t max_work = std::size_t{1} << 23;

}  // namespace

void Translator::malformed(std::string_view fault) const {
  out_.refuse(fmt::format("this DXIL is malformed: {}", fault),
              "A container is used whole, as the compiler wrote it. Compile the shader again.");
}

void Translator::spend(std::size_t work) {
  if ((work_ += work) <= max_work) return;
  out_.refuse(
      fmt::format("this shader has more than {} values once its calls are inlined", max_work),
      "Shoal limits the size of what it reads. Check a part of the shader, or unroll less.");
}

NumberType Translator::number_type(TypeId type) const {
  const Type& found = module_.types[type];
  const auto bits = static_cast<std::uint8_t>(found.count);
  if (found.kind == Type::Kind::Pointer) return kernel::int32_type;
  if (found.kind == Type::Kind::Float) return {NumberType::Kind::Float, bits};
  if (found.kind != Type::Kind::Integer) malformed("a value has a type that is no number");
  return bits == 1 ? kernel::bool_type : NumberType{NumberType::Kind::Integer, bits};
}

void Translator::add_scalar_types(TypeId type, std::vector<NumberType>& types) {
  const Type& found = module_.types[type];
  spend(1);
  if (found.is_sequence()) {
    for (std::uint64_t i = 0; i < found.count; ++i) add_scalar_types(found.parts[0], types);
  } else if (found.kind == Type::Kind::Struct) {
    for (const TypeId part : found.parts) add_scalar_types(part, types);
  } else {
    types.push_back(number_type(type));
  }
}

std::vector<NumberType> Translator::scalar_types(TypeId type) {
  if (module_.types[type].scalars > max_scalars) {
    out_.refuse(fmt::format("this value has more than {} scalars", max_scalars),
                "Shoal limits the size of what it reads.");
  }
  std::vector<NumberType> types;
  add_scalar_types(type, types);
  return types;
}

Translator::Item Translator::arbitrary_item(TypeId type, std::span<const Number> sources) {
  Item result;
  for (const NumberType scalar : scalar_types(type)) {
    spend(sources.size());
    result.scalars.push_back(kernel::arbitrary(out_, scalar, sources));
  }
  return result;
}

Translator::Item Translator::constant_item(const Value& value, std::size_t depth) {
  const std::vector<NumberType> types = scalar_types(value.type);
  Item result;
  if (value.kind == Value::Kind::Aggregate) {
    for (const ValueId part : value.operands) {
      const Item inner = item(part, depth + 1);
      result.scalars.insert(result.scalars.end(), inner.scalars.begin(), inner.scalars.end());
    }
    if (!std::equal(types.begin(), types.end(), result.scalars.begin(), result.scalars.end(),
                    [](NumberType type, const Number& given) { return given.type == type; })) {
      malformed("a constant does not fit its type");
    }
    return result;
  }
  for (std::size_t i = 0; i < types.size(); ++i) {
    result.scalars.push_back(
        Number::constant(types[i], value.kind == Value::Kind::Data ? value.data[i] : value.bits));
  }
  return result;
}

Translator::Item Translator::item(ValueId value, std::size_t depth) {
  if (depth > max_nesting) malformed("a constant nests too deeply");
  const Value& found = module_.values[value];
  switch (found.kind) {
    case Value::Kind::Argument:
    case Value::Kind::Result: {
      if (frame_ == nullptr || !frame_->values.contains(value)) {
        malformed("a value is used before it is made");
      }
      const Item& made = frame_->values[value];
      spend(made.scalars.size());
      return made;
    }
    case Value::Kind::Variable:
      if (!globals_.contains(value)) malformed("a variable starts as an address");
      return {{Number{}}, globals_[value]};
    case Value::Kind::Function: malformed("a function is used as a value");
    case Value::Kind::Undefined: return arbitrary_item(found.type, {});
    case Value::Kind::Cast:
    case Value::Kind::Address:
      if (module_.types[found.type].kind != Type::Kind::Pointer ||
          module_.type_of(found.operands[0]).kind != Type::Kind::Pointer) {
        malformed("a constant expression is no address");
      }
      return address(found.operands, depth + 1);
    default: return constant_item(found, depth);
  }
}

Number Translator::number(ValueId value) {
  if (!module_.type_of(value).is_number()) malformed("an operand is no number");
  return item(value).scalars.front();
}

void Translator::define(const Instruction& instruction, Item result) {
  if (!instruction.result) return;
  const std::vector<NumberType> types = scalar_types(module_.values[*instruction.result].type);
  if (!std::equal(types.begin(), types.end(), result.scalars.begin(), result.scalars.end(),
                  [](NumberType type, const Number& given) { return given.type == type; })) {
    malformed("a result does not fit its type");
  }
  frame_->values[*instruction.result] = std::move(result);
}

Translator::Meeting Translator::new_meeting(TypeId type) {
  Meeting meeting{{}, scalar_types(type)};
  for (const NumberType scalar : meeting.types) {
    const kernel::Variable low = out_.new_variable();
    meeting.words.emplace_back(low, scalar.is_wide() ? out_.new_variable() : low);
  }
  return meeting;
}

void Translator::merge_target(std::optional<std::size_t>& known,
                              std::optional<std::size_t> other) const {
  if (known && other && known != other) {
    out_.refuse("this chooses between two resources or variables as the shader runs",
                "Shoal follows a choice among the elements of one array. Access each resource in "
                "its own branch.");
  }
  if (other) known = other;
}

void Translator::arrive(Meeting& meeting, const Item& value) {
  if (value.scalars.size() != meeting.types.size()) malformed("values of two types meet");
  merge_target(meeting.target, value.target);
  for (std::size_t i = 0; i < meeting.types.size(); ++i) {
    if (value.scalars[i].type != meeting.types[i]) malformed("values of two types meet");
    out_.set(meeting.words[i].first, value.scalars[i].low);
    if (meeting.types[i].is_wide()) out_.set(meeting.words[i].second, value.scalars[i].high);
  }
}

Translator::Item Translator::gather(const Meeting& meeting) {
  Item result{{}, meeting.target};
  for (std::size_t i = 0; i < meeting.types.size(); ++i) {
    Number scalar{meeting.types[i], out_.get(meeting.words[i].first)};
    if (scalar.type.is_wide()) scalar.high = out_.get(meeting.words[i].second);
    result.scalars.push_back(scalar);
  }
  return result;
}

}  // namespace shoal::dxil
