// Literals, operators, and accesses to parts (section 8).
#include <fmt/core.h>

#include <algorithm>

#include "litmus/shading/literals.hpp"
#include "litmus/wgsl/translator.hpp"

namespace shoal::wgsl {
namespace {

using kernel::Binary;
using kernel::Comparison;
using Form = Operand::Form;

constexpr auto number_suffixes =
    std::to_array<std::pair<std::string_view, std::string_view>>({{"li", "i64"},
                                                                  {"lu", "u64"},
                                                                  {"lf", "f64"},
                                                                  {"i", "i32"},
                                                                  {"u", "u32"},
                                                                  {"f", "f32"},
                                                                  {"h", "f16"}});

constexpr auto plain_operators =
    std::to_array<std::pair<std::string_view, Binary>>({{"+", Binary::Add},
                                                        {"-", Binary::Subtract},
                                                        {"*", Binary::Multiply},
                                                        {"/", Binary::Divide},
                                                        {"%", Binary::Remainder},
                                                        {"&", Binary::And},
                                                        {"|", Binary::Or},
                                                        {"^", Binary::Xor}});

bool is_integer_value(const Operand& value) {
  return value.form == Form::Value && value.type->is_scalar_or_vector() &&
         value.type->number.kind == kernel::NumberType::Kind::Integer;
}

[[noreturn]] void refuse_operator(std::string_view sign, Position position, const Operand& left,
                                  const Operand* right = nullptr) {
  refuse(
      position,
      fmt::format("'{}' does not take {}{}{}", sign,
                  left.form == Form::Pointer ? "a pointer to " : "", spell(*left.type),
                  right != nullptr ? " and " + spell(*right->type) : ""),
      "Each operator takes the types that the specification lists for it, and both operands have "
      "one type of scalar. Convert one, as with u32(x).");
}

/// Empty if the letters select no components of a vector of this size.
std::vector<Word> components_named(std::string_view letters, Word size) {
  for (const std::string_view all : {"xyzw", "rgba"}) {
    std::vector<Word> components;
    for (const char letter : letters.substr(0, 4)) {
      if (all.find(letter) < size) components.push_back(static_cast<Word>(all.find(letter)));
    }
    if (components.size() == letters.size()) return components;
  }
  return {};
}

Numbers swizzled(const Numbers& vector, const std::vector<Word>& components) {
  Numbers chosen;
  for (const Word component : components) chosen.push_back(vector[component]);
  return chosen;
}

}  // namespace

Operand Translator::evaluate(const Expr& expression) {
  const Level level(*this, expression.position);
  Operand result;
  switch (expression.kind) {
    case Expr::Kind::Number: result = literal(expression); break;
    case Expr::Kind::Name: result = look_up(expression); break;
    case Expr::Kind::Call: result = call(expression); break;
    case Expr::Kind::Index: result = index(expression); break;
    case Expr::Kind::Member: result = member(expression); break;
    case Expr::Kind::Unary: result = unary(expression); break;
    case Expr::Kind::Binary:
      if (expression.text == "&&" || expression.text == "||") {
        result = short_circuit(expression);
      } else {
        result = value_of(expression.operands[0]);
        result = binary(expression.text, expression.own, std::move(result),
                        value_of(expression.operands[1]));
      }
  }
  types_.spend(result.numbers.size());
  result.position = expression.position;
  return result;
}

Numbers Translator::if_in_range(const Operand& reference, const Type& type,
                                const std::function<Numbers()>& access) {
  move_to(reference.position);
  if (reference.in_range.is(all_ones)) return access();
  const shading::Pointer result = variables_.local(type, this);
  variables_.store(result, types_.zero(type));
  const kernel::Block inside = out_.new_block();
  const kernel::Block after = out_.new_block();
  out_.branch(reference.in_range, inside, after);
  out_.enter(inside);
  variables_.store(result, access());
  out_.jump(after);
  out_.enter(after);
  return variables_.load(result);
}

Operand Translator::value_of(Operand operand) {
  if (operand.type == &void_)
    refuse(operand.position, "this gives no value",
           "A function with no return type is called as a statement.");
  if (operand.form != Form::Reference) return operand;
  if (operand.type->is_atomic) {
    refuse(operand.position, "an atomic cannot be read like this",
           "Read an atomic with atomicLoad(&x), and write it with atomicStore(&x, value).");
  }
  if (operand.type->scalars == 0)
    refuse(operand.position, "this has no fixed size, so it cannot be a value",
           "Read its elements one at a time.");
  Numbers numbers =
      if_in_range(operand, *operand.place.type, [&] { return variables_.load(operand.place); });
  if (!operand.swizzle.empty()) numbers = swizzled(numbers, operand.swizzle);
  return {operand.type, std::move(numbers), false, operand.position};
}

Operand Translator::literal(const Expr& number) {
  std::string_view digits = number.text;
  const bool is_hexadecimal = digits.starts_with("0x") || digits.starts_with("0X");
  const bool has_fraction =
      digits.find_first_of(is_hexadecimal ? ".pP" : ".eE") != std::string_view::npos;
  const bool may_end_in_f = !is_hexadecimal || digits.find_first_of("pP") != std::string_view::npos;
  const Type* type = has_fraction ? &abstract_float_ : &abstract_int_;
  for (const auto& [suffix, name] : number_suffixes) {
    if (!digits.ends_with(suffix) || (suffix == "f" && !may_end_in_f)) continue;
    digits.remove_suffix(suffix.size());
    type = scalar_named(name);
    break;
  }
  if (type->number.is_float()) {
    if (const std::optional<double> value = shading::parse_real(digits))
      return {type, {shading::constant_of(type->number, *value)}, true};
  } else if (const std::optional<std::uint64_t> value = shading::parse_integer(digits)) {
    if (*value <= ~std::uint64_t{0} >> (64 - type->number.bits + (type->is_signed ? 1 : 0)))
      return {type, {Number::constant(type->number, *value)}, true};
  }
  refuse(number.position,
         fmt::format("'{}' is no number of the type {}", number.text, spell(*type)),
         "A number is decimal or hexadecimal, may end in i, u, f or h, and fits in its type.");
}

Operand Translator::index(const Expr& expression) {
  Operand whole = evaluate(expression.operands[0]);
  if (!whole.swizzle.empty()) whole = value_of(std::move(whole));
  const Operand subscript = value_of(expression.operands[1]);
  if (!whole.type->has_elements()) refuse_operator("[]", expression.own, whole);
  if (!is_integer_value(subscript) || subscript.numbers.size() != 1) {
    refuse(subscript.position, fmt::format("an index cannot be {}", spell(*subscript.type)),
           "An index is an i32 or a u32.");
  }
  move_to(expression.position);
  Expression at = arithmetic_.index(subscript.numbers[0]);
  const Word count = whole.type->count;
  if (subscript.is_constant && at.is_constant() && at.id >= (count == 0 ? sign_bit : count)) {
    refuse(subscript.position, fmt::format("this index is outside {}", spell(*whole.type)),
           "A constant index is in bounds.");
  }
  if (whole.form == Form::Value) {
    if (!subscript.is_constant) whole = concrete(std::move(whole));
    return {whole.type->element, variables_.pick(*whole.type, whole.numbers, at),
            whole.is_constant && subscript.is_constant};
  }
  // An access out of bounds may be dropped, or go anywhere in its variable. In workgroup memory it
  // is left as it is, for lint to report.
  const shading::Storage& storage = *whole.place.storage;
  const bool is_array = whole.type->is(Type::Kind::Array);
  if (count != 0 && is_array && storage.kind == shading::Storage::Kind::Buffer &&
      storage.is_writable) {
    whole.in_range = less(at, count) & whole.in_range;
  } else if (count != 0 && (!is_array || storage.kind != shading::Storage::Kind::Shared)) {
    at = spec::select(less(at, count), at, count - 1);
  }
  whole.place = variables_.element(std::move(whole.place), at);
  whole.type = whole.place.type;
  if (whole.form == Form::Pointer) whole.form = Form::Reference;
  return whole;
}

Operand Translator::member(const Expr& expression) {
  Operand whole = evaluate(expression.operands[0]);
  if (whole.form == Form::Pointer) whole.form = Form::Reference;
  const Type& type = *whole.type;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < type.members.size(); ++i) {
    const Type::Member& each = type.members[i];
    if (each.name != expression.text) continue;
    if (whole.form == Form::Value) {
      const auto first = whole.numbers.begin() + static_cast<std::ptrdiff_t>(each.first);
      whole.numbers = Numbers(first, first + static_cast<std::ptrdiff_t>(each.type->scalars));
    } else {
      whole.place = variables_.member(std::move(whole.place), i);
    }
    whole.type = each.type;
    return whole;
  }
  std::vector<Word> components =
      components_named(expression.text, type.is(Type::Kind::Vector) ? type.count : 0);
  if (components.empty()) {
    for (const Type::Member& each : type.members) names.push_back(each.name);
    refuse(expression.own,
           fmt::format("{} has no '{}'{}", spell(type), expression.text,
                       suggestion(expression.text, names)),
           "A dot selects a member of a structure, or up to four components of a vector.");
  }
  whole.type = components.size() == 1
                   ? type.element
                   : &types_.vector(*type.element, static_cast<Word>(components.size()));
  if (whole.form == Form::Value) {
    whole.numbers = swizzled(whole.numbers, components);
    return whole;
  }
  for (Word& component : components)
    component = whole.swizzle.empty() ? component : whole.swizzle[component];
  whole.swizzle = components.size() == 1 ? std::vector<Word>() : components;
  if (components.size() == 1)
    whole.place = variables_.element(std::move(whole.place), components[0]);
  return whole;
}

Operand Translator::unary(const Expr& expression) {
  const std::string_view sign = expression.text;
  Operand operand = evaluate(expression.operands[0]);
  if (sign == "&" && (operand.form != Form::Reference || !operand.swizzle.empty()))
    refuse(expression.own, "this has no address", "'&' takes a `var`, or a part of one.");
  if (sign == "&" || (sign == "*" && operand.form == Form::Pointer)) {
    operand.form = sign == "&" ? Form::Pointer : Form::Reference;
    return operand;
  }
  operand = value_of(std::move(operand));
  const bool suits =
      sign == "~" ? is_integer_value(operand) : operand.type->number.is_bool() == (sign == "!");
  if (sign == "*" || !suits || operand.form != Form::Value || !operand.type->is_scalar_or_vector())
    refuse_operator(sign, expression.own, operand);
  for (Number& number : operand.numbers)
    number = arithmetic_.unary(sign == "-" ? kernel::Unary::Negate : kernel::Unary::Not, number);
  return operand;
}

bool Translator::may_access_memory(const Expr& expression) const {
  const std::string_view name = expression.text;
  if (expression.kind == Expr::Kind::Call &&
      (declarations_.contains(name) || name.starts_with("subgroup") || name.starts_with("quad")))
    return true;
  if (expression.kind == Expr::Kind::Name) {
    const Operand* known = find_local(name);
    if (known == nullptr && globals_.contains(name)) known = &globals_.at(name);
    const shading::Storage* storage = known != nullptr ? known->place.storage : nullptr;
    if (storage != nullptr && storage->kind >= shading::Storage::Kind::Buffer &&
        storage->is_writable)
      return true;
  }
  return std::any_of(expression.operands.begin(), expression.operands.end(),
                     [&](const Expr& operand) { return may_access_memory(operand); });
}

Operand Translator::short_circuit(const Expr& expression) {
  const bool is_and = expression.text == "&&";
  Operand left = converted(value_of(expression.operands[0]), bool_);
  const Expression first = left.numbers[0].low;
  if (first.is(is_and ? 0 : all_ones)) return left;
  if (first.is_constant() || !may_access_memory(expression.operands[1])) {
    const Operand right = converted(value_of(expression.operands[1]), bool_);
    const Expression second = right.numbers[0].low;
    const Expression both =
        is_and ? spec::select(first, second, 0) : spec::select(first, all_ones, second);
    return {&bool_,
            {Number::truth(first.is_constant() ? second : both)},
            left.is_constant && right.is_constant};
  }
  const kernel::Variable result = out_.new_variable();
  const kernel::Block further = out_.new_block();
  const kernel::Block after = out_.new_block();
  out_.set(result, is_and ? 0 : all_ones);
  out_.branch(first, is_and ? further : after, is_and ? after : further);
  out_.enter(further);
  out_.set(result, truth(expression.operands[1]));
  out_.jump(after);
  out_.enter(after);
  return {&bool_, {Number::truth(out_.get(result))}};
}

Operand Translator::shift(std::string_view sign, Operand left, Operand right) {
  if (!right.is_constant) left = concrete(std::move(left));
  const Type& counts = with_scalar(*left.type, u32_);
  right = converted(std::move(right), counts);
  const Binary down = left.type->is_signed ? Binary::SignedShiftRight : Binary::ShiftRight;
  for (Number& count : right.numbers) {
    if (left.type->is_abstract) count = arithmetic_.binary(Binary::Min, count, shading::word(63));
  }
  return {left.type,
          arithmetic_.each(sign == "<<" ? Binary::ShiftLeft : down, left.numbers, right.numbers),
          left.is_constant && right.is_constant};
}

std::optional<Operand> Translator::matrix_product(const Operand& left, const Operand& right) {
  const Type& a = *left.type;
  const Type& b = *right.type;
  const bool a_is_matrix = a.is(Type::Kind::Matrix);
  const bool b_is_matrix = b.is(Type::Kind::Matrix);
  if ((!a_is_matrix && !b_is_matrix) || a.is(Type::Kind::Scalar) || b.is(Type::Kind::Scalar) ||
      a.count != (b_is_matrix ? b.element->count : b.count))
    return std::nullopt;
  const Type& type = !b_is_matrix  ? *a.element
                     : a_is_matrix ? types_.matrix(*a.element, b.count)
                                   : types_.vector(*a.element, b.count);
  return Operand{&type, shading::product(arithmetic_, left.numbers, right.numbers, a.count),
                 left.is_constant && right.is_constant};
}

/// Dividing by 0 is dividing by 1.
Number Translator::divide(bool wants_remainder, const Number& a, const Number& b, bool is_signed) {
  const Expression is_zero = arithmetic_.compare(Comparison::Equal, b, {b.type});
  const Binary quotient = is_signed ? Binary::SignedDivide : Binary::Divide;
  const Binary remainder = is_signed ? Binary::SignedRemainder : Binary::Remainder;
  return arithmetic_.binary(wants_remainder ? remainder : quotient, a,
                            arithmetic_.select(is_zero, Number::constant(b.type, 1), b));
}

Operand Translator::binary(std::string_view sign, Position position, Operand left, Operand right) {
  move_to(position);
  const auto is_numeric = [](const Operand& value) {
    return value.form == Form::Value && value.type->kind <= Type::Kind::Matrix;
  };
  if ((sign == "<<" || sign == ">>") && is_integer_value(left))
    return shift(sign, std::move(left), std::move(right));
  if (!is_numeric(left) || !is_numeric(right) ||
      (&scalar_of(*left.type) != &scalar_of(*right.type) && !left.type->is_abstract &&
       !right.type->is_abstract))
    refuse_operator(sign, position, left, &right);
  std::array both{std::move(left), std::move(right)};
  unify(both);
  const Operand& a = both[0];
  const Operand& b = both[1];
  if (std::optional<Operand> product = sign == "*" ? matrix_product(a, b) : std::nullopt)
    return *product;

  Operand result{a.numbers.size() == 1 ? b.type : a.type, {}, a.is_constant && b.is_constant};
  const Type& type = *result.type;
  const bool is_alike = a.type == b.type;
  const bool has_scalar = a.numbers.size() == 1 || b.numbers.size() == 1;
  const auto found = std::find_if(plain_operators.begin(), plain_operators.end(),
                                  [&](const auto& each) { return each.first == sign; });
  const bool compares = found == plain_operators.end();
  bool suits = (is_alike || has_scalar) && !type.number.is_bool();
  if (sign == "==" || sign == "!=") suits = is_alike;
  if (sign == "&" || sign == "|" || sign == "^") suits = is_alike && !type.number.is_float();
  if (type.is(Type::Kind::Matrix))
    suits = sign == "*" ? has_scalar : is_alike && (sign == "+" || sign == "-");
  if (!suits || sign == "<<" || sign == ">>") refuse_operator(sign, position, a, &b);

  for (std::size_t i = 0; i < type.scalars; ++i) {
    const Number& x = shading::spread(a.numbers, i);
    const Number& y = shading::spread(b.numbers, i);
    if (compares) {
      result.numbers.push_back(Number::truth(compare(sign, x, y, type.is_signed)));
    } else if ((sign == "/" || sign == "%") && !type.number.is_float()) {
      result.numbers.push_back(divide(sign == "%", x, y, type.is_signed));
    } else {
      result.numbers.push_back(arithmetic_.binary(found->second, x, y));
    }
  }
  if (compares) result.type = &with_scalar(type, bool_);
  return result;
}

Expression Translator::compare(std::string_view sign, const Number& a, const Number& b,
                               bool is_signed) const {
  if (sign == "==" || sign == "!=")
    return arithmetic_.compare(sign == "==" ? Comparison::Equal : Comparison::NotEqual, a, b);
  const Comparison strictly = is_signed ? Comparison::SignedLess : Comparison::Less;
  const Comparison at_most = is_signed ? Comparison::SignedAtMost : Comparison::AtMost;
  return arithmetic_.compare(sign.size() == 1 ? strictly : at_most, sign[0] == '<' ? a : b,
                             sign[0] == '<' ? b : a);
}

}  // namespace shoal::wgsl
