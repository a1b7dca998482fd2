// Constructors, and the built-in functions that only compute (section 17).
#include <fmt/core.h>

#include <algorithm>

#include "litmus/wgsl/translator.hpp"

namespace shoal::wgsl {
namespace {

bool are_constant(const Operands& values) {
  return std::all_of(values.begin(), values.end(),
                     [](const Operand& value) { return value.is_constant; });
}

/// Scalars, vectors and matrices.
bool are_numeric(const Operands& values) {
  return std::all_of(values.begin(), values.end(), [](const Operand& value) {
    return value.form == Operand::Form::Value && value.type->kind <= Type::Kind::Matrix;
  });
}

std::vector<Numbers> numbers_of(const Operands& values) {
  std::vector<Numbers> all;
  for (const Operand& value : values) all.push_back(value.numbers);
  return all;
}

std::string spell_types(const Operands& values) {
  std::string text;
  for (const Operand& value : values) {
    if (!text.empty()) text += ", ";
    text += value.form == Operand::Form::Pointer ? "ptr<" + spell(*value.type) + ">"
                                                 : spell(*value.type);
  }
  return "(" + text + ")";
}

}  // namespace

void require_arguments(bool are_right, const Expr& name, const Operands& arguments) {
  if (are_right) return;
  refuse(name.own, fmt::format("'{}' cannot be called with {}", name.text, spell_types(arguments)),
         "A function takes the number and the types of arguments that it is declared with.");
}

Operand Translator::call(const Expr& expression) {
  const Expr& name = expression.operands[0];
  Operands arguments;
  for (std::size_t i = 1; i < expression.operands.size(); ++i)
    arguments.push_back(value_of(expression.operands[i]));
  move_to(expression.position);
  if (const auto* function = find_global<Function>(name.text)) {
    require_arguments(arguments.size() == function->parameters.size(), name, arguments);
    return call_function(*function, std::move(arguments), name.own);
  }
  const bool is_built_in = find_local(name.text) == nullptr && !declarations_.contains(name.text);
  const Type* type =
      is_built_in && name.operands.empty() ? inferred_type(name, arguments) : nullptr;
  if (type == nullptr) type = find_type(name);
  if (type != nullptr) return construct(*type, std::move(arguments), name.own);
  if (!is_built_in) refuse_unknown(name, "function");

  std::optional<Operand> result = call_special(name, arguments);
  if (!result) result = call_barrier(name, arguments);
  if (!result) result = call_atomic(name, arguments);
  if (!result) result = call_texture(name, arguments);
  if (!result) result = call_subgroup(name, arguments);
  if (result) return *result;
  const shading::Builtin* builtin = shading::find_builtin(name.text);
  if (builtin == nullptr) refuse_unknown(name, "function");
  return call_maths(*builtin, name, std::move(arguments));
}

/// Of `array(1, 2)`, `vec2(x, y)` and the like. Null for any other name.
const Type* Translator::inferred_type(const Expr& name, Operands& arguments) {
  const std::string_view text = name.text;
  const auto extent = [&](std::size_t at) {
    return text[at] >= '2' && text[at] <= '4' ? static_cast<Word>(text[at] - '0') : 0;
  };
  const bool is_vector = text.size() == 4 && text.starts_with("vec") && extent(3) != 0;
  const bool is_matrix = text.size() == 6 && text.starts_with("mat") && extent(3) != 0 &&
                         text[4] == 'x' && extent(5) != 0;
  if (!is_vector && !is_matrix && text != "array") return nullptr;
  require_arguments(is_vector || !arguments.empty(), name, arguments);
  unify(arguments, is_matrix);
  if (text == "array")
    return &types_.array(*arguments[0].type, static_cast<Word>(arguments.size()));
  const Type& scalar = arguments.empty() ? abstract_int_ : scalar_of(*arguments[0].type);
  return is_vector ? &types_.vector(scalar, extent(3))
                   : &types_.matrix(types_.vector(scalar, extent(5)), extent(3));
}

Operand Translator::cast(const Operand& value, const Type& to) {
  Operand result{&to, {}, value.is_constant};
  const kernel::NumberType from = value.type->number;
  const bool is_signed = from.is_float() ? to.is_signed : value.type->is_signed;
  for (const Number& number : value.numbers) {
    Number made = arithmetic_.convert(number, to.number, is_signed);
    // Section 15.7.6: an f32 is clamped to the greatest integer that it can be exactly.
    if (from == kernel::float_type && to.number == kernel::int32_type) {
      made = is_signed
                 ? arithmetic_.binary(kernel::Binary::SignedMin, made, shading::word(0x7fffff80))
                 : arithmetic_.binary(kernel::Binary::Min, made, shading::word(0xffffff00));
    }
    result.numbers.push_back(made);
  }
  return result;
}

Operand Translator::construct(const Type& type, Operands arguments, Position position) {
  Operand result{&type, types_.zero(type), are_constant(arguments)};
  const auto require = [&](bool holds) {
    if (holds) return;
    refuse(position, fmt::format("{} cannot be made of {}", spell(type), spell_types(arguments)),
           "A constructor takes nothing, one value of the same shape, or a value for each part.");
  };
  require(type.scalars != 0 && !type.is_atomic);
  if (arguments.empty()) return result;
  result.numbers.clear();
  if (type.kind <= Type::Kind::Matrix) {
    require(are_numeric(arguments));
    if (arguments.size() == 1 && &with_scalar(*arguments[0].type, scalar_of(type)) == &type)
      return cast(arguments[0], type);
    if (arguments.size() == 1 && type.is(Type::Kind::Vector))
      arguments.resize(type.count, Operand(arguments[0]));
  } else {
    require(arguments.size() == (type.has_elements() ? type.count : type.members.size()));
  }
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Type& part = type.kind <= Type::Kind::Matrix
                           ? with_scalar(*arguments[i].type, scalar_of(type))
                       : type.has_elements() ? *type.element
                                             : *type.members[i].type;
    const Numbers numbers = converted(arguments[i], part).numbers;
    result.numbers.insert(result.numbers.end(), numbers.begin(), numbers.end());
  }
  require(result.numbers.size() == type.scalars);
  return result;
}

Operand Translator::call_maths(const shading::Builtin& builtin, const Expr& name,
                               Operands arguments) {
  using Shape = shading::Builtin::Shape;
  require_arguments(arguments.size() == builtin.operands && are_numeric(arguments), name,
                    arguments);
  const std::string_view text = name.text;
  const bool has_field = text == "extractBits" || text == "insertBits";
  const bool is_on_bits =
      text.ends_with("Bits") || text.ends_with("Bit") || text.ends_with("Zeros");
  // The arguments that have one type of scalar.
  const std::size_t alike = arguments.size() - (has_field ? 2 : text == "ldexp" ? 1 : 0);
  const std::span<Operand> first(arguments.data(), alike);
  const bool is_constant = are_constant(arguments);
  const bool takes_words =
      builtin.shape > Shape::Packed || text.starts_with("dot4") || text.starts_with("pack4xU8");
  for (Operand& argument : arguments) {
    const bool is_word = takes_words || (has_field && &argument >= arguments.data() + alike);
    if (is_word) argument = converted(argument, with_scalar(*argument.type, u32_));
    argument.is_constant =
        is_constant && !is_on_bits && builtin.shape < Shape::Packed && text != "quantizeToF16";
  }
  unify(first, !builtin.takes_integers);

  const Type& type = *arguments[0].type;
  require_arguments(!type.number.is_bool() && (builtin.takes_integers || type.number.is_float()) &&
                        type.is(Type::Kind::Matrix) == (text == "determinant") &&
                        std::all_of(first.begin(), first.end(),
                                    [&](const Operand& each) {
                                      return each.type == &type || each.numbers.size() == 1;
                                    }),
                    name, arguments);
  move_to(name.own);
  Operand result{&type, shading::call(arithmetic_, builtin, numbers_of(arguments), type.is_signed),
                 is_constant};
  const Type& integer = text == "unpack4xI8" || text == "dot4I8Packed" ? i32_ : u32_;
  if (builtin.shape == Shape::One) result.type = &scalar_of(type);
  if (builtin.shape == Shape::Packed) result.type = &integer;
  if (builtin.shape > Shape::Packed)
    result.type = &types_.vector(builtin.shape == Shape::Floats ? f32_ : integer,
                                 static_cast<Word>(result.numbers.size()));
  require_arguments(result.numbers.size() == result.type->scalars, name, arguments);
  return result;
}

Operand Translator::bitcast(const Expr& name, Operand value) {
  require_arguments(name.operands.size() == 1, name, {value});
  const Type& to = type_of(name.operands[0]);
  if (&scalar_of(*value.type) == &abstract_int_) {
    // Each component keeps its low 32 bits, whether it is meant as an i32 or as a u32.
    value = cast(value, with_scalar(*value.type, u32_));
  }
  value = concrete(std::move(value));
  require_arguments(
      to.is_scalar_or_vector() && !to.is_atomic &&
          to.scalars * to.number.bits == value.numbers.size() * value.type->number.bits,
      name, {value});
  return {&to, arithmetic_.bitcast(value.numbers, to.number), value.is_constant};
}

std::optional<Operand> Translator::call_special(const Expr& name, Operands& arguments) {
  const std::string_view text = name.text;
  const bool is_constant = are_constant(arguments);
  const auto require = [&](bool holds) { require_arguments(holds, name, arguments); };
  const auto only_argument = [&]() -> Operand& {
    require(arguments.size() == 1 && are_numeric(arguments));
    return arguments[0];
  };
  if (text == "bitcast") return bitcast(name, only_argument());
  if (text == "all" || text == "any") {
    const Operand& tests = only_argument();
    require(tests.type->number.is_bool());
    Expression result = tests.numbers[0].low;
    for (std::size_t i = 1; i < tests.numbers.size(); ++i)
      result = text == "all" ? result & tests.numbers[i].low : result | tests.numbers[i].low;
    return Operand{&bool_, {Number::truth(result)}, is_constant};
  }
  if (text == "select") {
    require(arguments.size() == 3 && are_numeric(arguments));
    arguments[0].is_constant = is_constant;
    unify({arguments.data(), 2});
    Operand result = arguments[0];
    const Operand& tests = arguments[2];
    require(result.type == arguments[1].type &&
            (tests.type == &bool_ || tests.type == &with_scalar(*result.type, bool_)));
    for (std::size_t i = 0; i < result.numbers.size(); ++i)
      result.numbers[i] = arithmetic_.select(shading::spread(tests.numbers, i).low,
                                             arguments[1].numbers[i], result.numbers[i]);
    return result;
  }
  if (text == "transpose") {
    const Type& type = *only_argument().type;
    require(type.is(Type::Kind::Matrix));
    return Operand{&types_.matrix(types_.vector(scalar_of(type), type.count), type.element->count),
                   shading::transposed(arguments[0].numbers, type.count), is_constant};
  }
  if (text == "frexp" || text == "modf") {
    unify({&only_argument(), 1}, true);
    const Type& type = *arguments[0].type;
    const bool is_modf = text == "modf";
    Numbers parts =
        shading::call(arithmetic_, is_modf ? "modf.fract" : "frexp.fract", numbers_of(arguments));
    const Type& second =
        is_modf ? type : with_scalar(type, type.is_abstract ? abstract_int_ : i32_);
    for (const Number& part :
         shading::call(arithmetic_, is_modf ? "trunc" : "frexp.exp", numbers_of(arguments)))
      parts.push_back(arithmetic_.convert(part, second.number, true));
    return Operand{&result_structure("fract", type, is_modf ? "whole" : "exp", second), parts,
                   is_constant};
  }
  if (text.starts_with("dpd") || text.starts_with("fwidth")) {
    const Operand value = concrete(only_argument());
    return Operand{value.type, arithmetic_.arbitrary(value.numbers, value.numbers)};
  }
  if (text != "arrayLength") return std::nullopt;
  require(arguments.size() == 1 && arguments[0].form == Operand::Form::Pointer &&
          arguments[0].type->is(Type::Kind::Array) && arguments[0].type->count == 0);
  return Operand{&u32_, {shading::word(variables_.length(arguments[0].place))}};
}

}  // namespace shoal::wgsl
