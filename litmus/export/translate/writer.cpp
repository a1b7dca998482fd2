#include "litmus/export/translate/writer.hpp"

#include <fmt/core.h>

namespace shoal::translation {
namespace {

/// Effects use a value many times over, so a longer expression gets a variable.
constexpr std::size_t longest_term = 60;

/// Each language defines `nearest` and the functions that start with `to_`.
std::string_view pattern_of(Primitive primitive) {
  using enum Primitive;
  switch (primitive) {
    case Add: return "({0} + {1})";
    case Subtract: return "({0} - {1})";
    case Multiply: return "({0} * {1})";
    case Divide: return "({1} == 0u ? ~0u : {0} / max({1}, 1u))";
    case Remainder: return "({1} == 0u ? ~0u : {0} % max({1}, 1u))";
    case And: return "({0} & {1})";
    case Or: return "({0} | {1})";
    case Xor: return "({0} ^ {1})";
    case ShiftLeft: return "({0} << {1})";
    case ShiftRight: return "({0} >> {1})";
    case ShiftRightSigned: return "uint(int({0}) >> {1})";
    case Equal: return "{0} == {1}";
    case Less: return "{0} < {1}";
    case LessSigned: return "int({0}) < int({1})";
    case FloatAdd: return "to_bits(to_float({0}) + to_float({1}))";
    case FloatMultiply: return "to_bits(to_float({0}) * to_float({1}))";
    case FloatDivide: return "to_bits(to_float({0}) / to_float({1}))";
    case FloatEqual: return "to_float({0}) == to_float({1})";
    case FloatLess: return "to_float({0}) < to_float({1})";
    case SquareRoot: return "to_bits(sqrt(to_float({0})))";
    case RoundNearest: return "to_bits(nearest(to_float({0})))";
    case RoundDown: return "to_bits(floor(to_float({0})))";
    case RoundUp: return "to_bits(ceil(to_float({0})))";
    case RoundToZero: return "to_bits(trunc(to_float({0})))";
    case FloatToSigned: return "to_signed(to_float({0}))";
    case FloatToUnsigned: return "to_unsigned(to_float({0}))";
    case SignedToFloat: return "to_bits(float(int({0})))";
    case UnsignedToFloat: return "to_bits(float({0}))";
    default: return "({3} ? {1} : {2})";
  }
}

/// From 16-bit halves, as HLSL has no wide product.
Expression high_product(Expression a, Expression b) {
  const Expression middle = (a >> 16) * (b & 0xffff) + (((a & 0xffff) * (b & 0xffff)) >> 16);
  const Expression other = (a & 0xffff) * (b >> 16) + (middle & 0xffff);
  return (a >> 16) * (b >> 16) + (middle >> 16) + (other >> 16);
}

}  // namespace

Expression Writer::build(Primitive primitive, Expression a, Expression b, Expression c) {
  using enum Primitive;
  if (primitive == MultiplyHigh) return high_product(a, b);
  if (primitive == MultiplyHighSigned) {
    return high_product(a, b) - (shift_right_signed(a, 31) & b) - (shift_right_signed(b, 31) & a);
  }
  if (primitive == ShiftLeft || primitive == ShiftRight || primitive == ShiftRightSigned)
    b = b & 31;
  const auto compares = [&](Expression value) {
    return !value.is_constant() && !terms_[value.id].condition.empty();
  };
  if (primitive == And && compares(a) && compares(b))
    return comparison(condition(a) + " && " + condition(b));
  std::string result =
      fmt::format(fmt::runtime(pattern_of(primitive)), text(a), text(b), text(c), condition(a));
  if (primitive == Equal || primitive == Less || primitive == LessSigned ||
      primitive == FloatEqual || primitive == FloatLess) {
    return comparison(result);
  }
  return result.size() > longest_term ? keep(result) : term(std::move(result));
}

Expression Writer::comparison(const std::string& condition) {
  const Expression result = term("(" + condition + " ? ~0u : 0u)");
  terms_.back().condition = condition;
  return result;
}

Expression Writer::term(std::string text) {
  terms_.push_back({std::move(text), ""});
  return {*this, static_cast<std::uint32_t>(terms_.size() - 1)};
}

Expression Writer::keep(std::string_view text) {
  std::string name = fmt::format("e{}", variables_++);
  line(fmt::format("uint {} = {};", name, text));
  return term(std::move(name));
}

std::string Writer::text(Expression value) const {
  if (!value.is_constant()) return terms_[value.id].text;
  return value.id > 0xffff ? fmt::format("{:#x}u", value.id) : fmt::format("{}u", value.id);
}

std::string Writer::condition(Expression value) const {
  if (value.is_constant()) return value.id != 0 ? "true" : "false";
  const Term& term = terms_[value.id];
  return term.condition.empty() ? term.text + " != 0u" : term.condition;
}

void Writer::line(std::string_view text) { lines_.append(2 * depth_, ' ').append(text) += '\n'; }

void Writer::line_if(Expression test, std::string_view text) {
  if (test.is(0)) return;
  if (test.is_constant()) return line(text);
  line(fmt::format("if ({}) {}", condition(test), text));
}

void Writer::open(std::string_view head) {
  line(fmt::format("{} {{", head));
  ++depth_;
}

void Writer::close() {
  --depth_;
  line("}");
}

}  // namespace shoal::translation
