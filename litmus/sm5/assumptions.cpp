#include "litmus/sm5/assumptions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "litmus/sm5/names.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "litmus/source.hpp"
#include "model/sm5/lower/addressing.hpp"
#include "model/sm5/spelling.hpp"
#include "model/support/refusal.hpp"

namespace shoal {
namespace {

using spec::Expression;

constexpr std::size_t max_assumption_depth = 64;
constexpr std::string_view assumption_rule =
    "An assumption is a C expression on numbers and words of the inputs, such as "
    "'cb0[0].y >= 16 * cb0[0].z'.";

/// From the loosest to the tightest, as in C, but for `&`, `|` and `^`, which bind more tightly
/// than comparisons. In a level, a longer one comes before its prefix.
const std::vector<std::vector<std::string_view>>& operator_levels() {
  static const std::vector<std::vector<std::string_view>> levels = {
      {"||"},       {"&&"},     {"==", "!=", "<=", ">=", "<", ">", "="},
      {"|"},        {"^"},      {"&"},
      {"<<", ">>"}, {"+", "-"}, {"*", "/", "%"}};
  return levels;
}

/// The word of a view at this many bytes from its start.
Place<Word> place_of_offset(const View& view, Word offset) {
  const bool is_structured = view.layout == View::Layout::Structured && !view.contents;
  return is_structured ? Place<Word>{offset / view.stride, offset % view.stride / 4}
                       : Place<Word>{offset / 4};
}

class AssumptionReader final : public spec::Builder {
 public:
  explicit AssumptionReader(const Test& test) : test_(test) {}

  void read(std::string_view text) {
    text_ = text;
    at_ = 0;
    const Expression holds = less(0, level(0));
    if (!rest().empty()) fail("this is not expected here");
    all_ = holds & all_;
  }

  Assumption finish() && {
    if (!all_.is(all_ones)) build(Primitive::Or, all_, 0, 0);
    return std::move(made_);
  }

  Expression build(Primitive primitive, Expression a, Expression b, Expression c) override {
    const std::array operands = {number_of(a), number_of(b), number_of(c)};
    return add({.kind = Kind::Compute, .primitive = primitive, .operands = operands});
  }

 private:
  using Kind = Assumption::Part::Kind;

  Expression add(const Assumption::Part& part) {
    made_.parts.push_back(part);
    return {*this, static_cast<std::uint32_t>(made_.parts.size())};
  }
  std::uint32_t number_of(Expression value) {
    return value.is_constant() ? add({.word = value.id}).id : value.id;
  }

  [[noreturn]] void fail(const std::string& message) const {
    refuse({static_cast<std::uint32_t>(at_)}, message, assumption_rule);
  }
  std::string_view rest() {
    at_ = std::min(text_.find_first_not_of(" \t\n", at_), text_.size());
    return text_.substr(at_);
  }
  /// It does not take the first half of `&&`, `||`, `<<` or `>>`.
  bool take(std::string_view sign) {
    const std::string_view ahead = rest();
    const bool is_half = sign.size() == 1 && sign.find_first_of("&|<>") == 0 && ahead.size() > 1 &&
                         ahead[1] == sign[0];
    if (!ahead.starts_with(sign) || is_half) return false;
    at_ += sign.size();
    return true;
  }

  Expression level(std::size_t index) {
    if (index == operator_levels().size()) return operand();
    const std::vector<std::string_view>& signs = operator_levels()[index];
    for (Expression left = level(index + 1);;) {
      const auto sign = std::find_if(signs.begin(), signs.end(),
                                     [&](std::string_view each) { return take(each); });
      if (sign == signs.end()) return left;
      left = joined(*sign, left, level(index + 1));
    }
  }

  Expression joined(std::string_view sign, Expression a, Expression b) {
    if (sign == "||") return less(0, a | b) & 1;
    if (sign == "&&") return select(a, less(0, b) & 1, 0);
    if (sign == "==" || sign == "=") return equal(a, b) & 1;
    if (sign == "!=") return ~equal(a, b) & 1;
    if (sign == "<") return less(a, b) & 1;
    if (sign == ">") return less(b, a) & 1;
    if (sign == "<=") return ~less(b, a) & 1;
    if (sign == ">=") return ~less(a, b) & 1;
    if (sign == "<<") return a << b;
    if (sign == ">>") return a >> b;
    switch (sign[0]) {
      case '|': return a | b;
      case '^': return a ^ b;
      case '&': return a & b;
      case '/': return a / b;
      case '%': return a % b;
      case '+': all_ = ~less(~a, b) & all_; return a + b;
      case '-': all_ = ~less(a, b) & all_; return a - b;
      default: all_ = equal(apply(Primitive::MultiplyHigh, a, b), 0) & all_; return a * b;
    }
  }

  Expression operand() {
    if (++depth_ > max_assumption_depth) fail("this nests too deeply");
    Expression value;
    if (take("!")) {
      value = equal(operand(), 0) & 1;
    } else if (take("(")) {
      value = level(0);
      if (!take(")")) fail("a ')' is missing");
    } else {
      value = word();
    }
    --depth_;
    return value;
  }

  Expression word() {
    const std::string_view ahead = rest();
    const auto* end = std::find_if(ahead.data(), ahead.data() + ahead.size(), [](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) == 0 &&
             std::string_view("_.[]").find(c) == std::string_view::npos;
    });
    const syntax::Token token{ahead.substr(0, static_cast<std::size_t>(end - ahead.data())),
                              {static_cast<std::uint32_t>(at_)}};
    if (token.text.empty()) fail("a number or a name is missing");
    const Expression value = resolve::is_number(token) ? resolve::word(token) : input(token.text);
    at_ += token.text.size();
    return value;
  }

  Expression input(std::string_view name) {
    const std::vector<View>& views = test_.declarations.views;
    for (MemoryId id = 0; id < views.size(); ++id) {
      const View& view = views[id];
      if (!view.type || view.file == RegisterFile::Shared || view.layout == View::Layout::Typed)
        continue;
      std::optional<std::uint64_t> offset;
      if (view.is_anonymous) offset = offset_of(*view.type, "." + std::string(name));
      if (!offset && !view.name.empty() && name.starts_with(view.name))
        offset = offset_of(*view.type, name.substr(view.name.size()));
      if (offset && *offset <= all_ones)
        return add({Kind::Input, id, place_of_offset(view, static_cast<Word>(*offset))});
    }
    return input_by_register(name);
  }

  Expression input_by_register(std::string_view name) {
    Referent referent;
    try {
      referent = parse_name(name, test_);
    } catch (const Refusal&) {
      fail(fmt::format("'{}' is no word of this shader's inputs", name));
    }
    const auto* word = std::get_if<WordName>(&referent);
    if (word == nullptr || test_.declarations.views[word->view].file == RegisterFile::Shared)
      fail(fmt::format("'{}' is no input", name));
    return add({Kind::Input, word->view,
                lowering::place_of_word(test_.declarations.views[word->view], word->address)});
  }

  const Test& test_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  Expression all_ = all_ones;
  Assumption made_;
};

}  // namespace

Assumption parse_assumptions(std::span<const std::string> formulas, const Test& test) {
  AssumptionReader reader(test);
  for (const std::string& formula : formulas) {
    try {
      reader.read(formula);
    } catch (const Refusal& refusal) {
      throw InputError({"--assume", formula}, refusal.position,
                       std::string(refusal.what()) + " (for " + test.source->path + ")",
                       refusal.rule);
    }
  }
  return std::move(reader).finish();
}

}  // namespace shoal
