#include "litmus/vulkan/ending.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "litmus/io/limits.hpp"
#include "litmus/sm5/grammar/scan.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/support/refusal.hpp"

namespace shoal::vulkan {
namespace {

constexpr std::string_view condition_rule =
    R"(A condition joins comparisons such as P1:r0 == 1 and x != 2 with /\, \/, ~ and parentheses.)";
constexpr std::string_view ending_rule =
    "A test ends with any of locations [...], filter (...), and exists, ~exists or forall (...).";

class Ending {
 public:
  Ending(Cursor& cursor, Draft& draft) : cursor_(cursor), draft_(draft) {}

  void read() {
    Question& question = draft_.program.system.question;
    read_locations();
    if (cursor_.take("filter")) {
      is_listed_ = false;
      question.filter = joined(Formula::Kind::Some, 0);
      is_listed_ = true;
      cursor_.take(";");
    }
    read_locations();
    question.quantifier = Quantifier::Forall;
    question.text = "forall (true)";
    if (cursor_.peek()) read_condition(question);
    cursor_.take(";");
    cursor_.expect_end(ending_rule);
    put_names_in_order(draft_.program.system);
  }

 private:
  /// Sorts as a state prints: registers by thread, and then variables.
  using Key = std::tuple<bool, Word, std::size_t, std::string>;

  struct Use {
    std::uint32_t first;  // How many names came before it.
    Name name;
    Probe probe;
    bool is_listed = false;
  };

  void read_locations() {
    if (!cursor_.take("locations")) return;
    cursor_.expect("[", ending_rule);
    while (!cursor_.take("]")) {
      name();
      if (!cursor_.take(";")) cursor_.take(",");
    }
    cursor_.take(";");
  }

  void read_condition(Question& question) {
    const bool negated = cursor_.take("~") || cursor_.take("not");
    if (cursor_.take("exists")) {
      question.quantifier = negated ? Quantifier::NotExists : Quantifier::Exists;
    } else if (negated || !cursor_.take("forall")) {
      cursor_.refuse_next("'exists', '~exists' or 'forall'", ending_rule);
    }
    const Cursor start = cursor_;
    question.condition = joined(Formula::Kind::Some, 0);
    question.text = fmt::format("{}{} {}", negated ? "~" : "",
                                question.quantifier == Quantifier::Forall ? "forall" : "exists",
                                cursor_.since(start).text);
  }

  Formula joined(Formula::Kind kind, std::size_t depth) {
    const bool is_all = kind == Formula::Kind::All;
    Formula formula{kind};
    do {
      formula.parts.push_back(is_all ? factor(depth) : joined(Formula::Kind::All, depth));
    } while (cursor_.take(is_all ? "/\\" : "\\/"));
    return formula.parts.size() == 1 ? std::move(formula.parts.front()) : std::move(formula);
  }

  Formula factor(std::size_t depth) {
    if (depth > max_formula_depth) {
      refuse(cursor_.peek().position, "this condition is nested too deeply",
             fmt::format("Parentheses and negations nest at most {} deep.", max_formula_depth));
    }
    if (cursor_.take("true")) return {Formula::Kind::All};
    if (cursor_.take("false")) return {Formula::Kind::Some};
    if (cursor_.take("~") || cursor_.take("not")) {
      Formula negation{Formula::Kind::Not};
      negation.parts.push_back(factor(depth + 1));
      return negation;
    }
    if (cursor_.take("(")) {
      Formula inner = joined(Formula::Kind::Some, depth + 1);
      cursor_.expect(")", condition_rule);
      return inner;
    }
    const Formula::Side left = side();
    const Comparison how = comparison();
    return {Formula::Kind::Compare, how, {left, side()}};
  }

  Comparison comparison() {
    using enum Comparison;
    if (cursor_.take("==") || cursor_.take("=")) return Equal;
    if (cursor_.take("!=")) return NotEqual;
    if (cursor_.take("<")) return LessSigned;
    if (cursor_.take("<=")) return LessEqualSigned;
    if (cursor_.take(">")) return GreaterSigned;
    if (cursor_.take(">=")) return GreaterEqualSigned;
    cursor_.refuse_next("a comparison", condition_rule);
  }

  Formula::Side side() {
    if (cursor_.at_number() && !at_register(cursor_)) return cursor_.integer(condition_rule);
    return name();
  }

  NameId name() {
    if (at_register(cursor_)) {
      const ThreadNumber thread = read_thread_number(cursor_);
      cursor_.next();
      const std::string_view text = cursor_.name("a register", condition_rule).text;
      const std::uint32_t index = draft_.index_of(thread);
      return use({false, thread.number, text.size(), std::string(text)},
                 fmt::format("{}:{}", thread.number, text),
                 RegisterProbe{index, draft_.threads[index].slot(text)});
    }
    const Token variable = cursor_.name("a register or a variable", condition_rule);
    const std::string text(variable.text);
    if (!draft_.has_variable(text)) {
      refuse(
          variable.position, fmt::format("the test has no variable '{}'", text),
          "A condition names a variable of the test, or a register with its thread, as in P1:r0.");
    }
    return use({true, 0, 0, text}, text, WordProbe{draft_.variable(variable).memory, 0, {}});
  }

  NameId use(const Key& key, const std::string& text, const Probe& probe) {
    const Use fresh{static_cast<std::uint32_t>(uses_.size()), {text, true}, probe};
    Use& known = uses_.emplace(key, fresh).first->second;
    known.is_listed = known.is_listed || is_listed_;
    return {known.first};
  }

  void put_names_in_order(System& system) const {
    Question& question = system.question;
    std::vector<std::uint32_t> moved(uses_.size());
    for (const bool is_listed : {true, false}) {
      for (const auto& [key, use] : uses_) {
        if (use.is_listed != is_listed) continue;
        moved[use.first] = static_cast<std::uint32_t>(question.names.size());
        question.names.push_back(use.name);
        system.probes.push_back(use.probe);
      }
      if (is_listed) question.listed = question.names.size();
    }
    question.renumber(moved);
  }

  Cursor& cursor_;
  Draft& draft_;
  std::map<Key, Use> uses_;
  bool is_listed_ = true;  // Whether the names now being read are part of a state.
};

}  // namespace

bool at_ending(const Cursor& cursor) {
  const Token token = cursor.peek();
  const auto words = {"exists", "forall", "~", "not", "locations", "filter"};
  return !token || std::any_of(words.begin(), words.end(),
                               [&](const char* word) { return resolve::is(token, word); });
}

bool at_register(Cursor cursor) { return cursor.next() && cursor.take(":"); }

ThreadNumber read_thread_number(Cursor& cursor) {
  const Token token = cursor.peek();
  const std::string_view digits =
      token.text.substr(token.text.starts_with('P') || token.text.starts_with('p') ? 1 : 0);
  if (digits.empty() || !std::all_of(digits.begin(), digits.end(), grammar::is_digit))
    cursor.refuse_next("a thread", "A thread is written P1, or 1.");
  cursor.next();
  return {resolve::natural({digits, token.position}), token.position};
}

void read_ending(Cursor& cursor, Draft& draft) { Ending(cursor, draft).read(); }

}  // namespace shoal::vulkan
