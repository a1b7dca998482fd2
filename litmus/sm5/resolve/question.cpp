#include "litmus/sm5/resolve/question.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "litmus/io/limits.hpp"
#include "litmus/sm5/resolve/contents.hpp"
#include "litmus/sm5/resolve/name.hpp"
#include "litmus/sm5/resolve/name_table.hpp"
#include "litmus/sm5/resolve/question_text.hpp"
#include "litmus/sm5/resolve/token.hpp"
#include "model/support/refusal.hpp"

namespace shoal::resolve {
namespace {

using Kind = Formula::Kind;
using Sides = std::vector<Formula::Side>;
using syntax::Term;

constexpr std::string_view list_rule =
    "A whole view is compared, by = or !=, with a list of all its words: u0 = [16 x 64].";

Comparison comparison(const Token& relation) {
  // In the order of Comparison.
  constexpr std::array<std::string_view, 10> spellings = {"=",  "!=", "<",   "<=", ">",
                                                          ">=", "<s", "<=s", ">s", ">=s"};
  const Token usual{usual_relation(relation), relation.position};
  return static_cast<Comparison>(one_of(usual, spellings, "comparison", ""));
}

Formula negation(Formula formula) {
  Formula result{.kind = Kind::Not};
  result.parts.push_back(std::move(formula));
  return result;
}

Formula all(std::vector<Formula> parts) {
  if (parts.size() == 1) return std::move(parts.front());
  return {.kind = Kind::All, .parts = std::move(parts)};
}

Formula compare(Comparison how, Formula::Side left, Formula::Side right) {
  return {.kind = Kind::Compare, .comparison = how, .sides = {left, right}};
}

class FormulaResolver {
 public:
  /// `listed` says whether the names that it meets are part of the state.
  FormulaResolver(const Test& test, NameTable& table, bool listed)
      : test_(&test), table_(&table), listed_(listed) {}

  Sides names(const Term& term, bool is_signed = false, std::optional<std::size_t> length = {}) {
    Sides result;
    for (const Referent& referent : referents(term, *test_, length)) {
      result.emplace_back(table_->use(referent, listed_, is_signed));
    }
    require_few_names(table_->uses(), *test_, start_of(term));
    return result;
  }

  Formula resolve(const syntax::Formula& formula) { return std::visit(*this, formula.node); }

  Formula operator()(const syntax::Connective& connective) {
    using Written = syntax::Connective::Kind;
    std::vector<Formula> parts;
    parts.reserve(connective.parts.size());
    for (const syntax::Formula& part : connective.parts) parts.push_back(resolve(part));
    if (connective.kind == Written::And) return all(std::move(parts));
    if (connective.kind == Written::Not) return negation(std::move(parts.front()));
    if (connective.kind == Written::Implies) {
      for (std::size_t i = 0; i + 1 < parts.size(); ++i) parts[i] = negation(std::move(parts[i]));
    }
    return {.kind = Kind::Some, .parts = std::move(parts)};
  }

  Formula operator()(const syntax::Comparison& written) {
    const Comparison how = comparison(written.relation);
    if (const auto* list = std::get_if<syntax::List>(&written.right)) {
      return compare_view(written.left, how, *list);
    }
    const Term& other = std::get<Term>(written.right);
    const bool is_signed = how >= Comparison::LessSigned || is_negative_integer(other.head) ||
                           is_negative_integer(written.left.head);
    const Sides left = values(written.left, is_signed);
    const Sides right = values(other, is_signed);
    // With `*:` on both sides, each invocation is compared with itself.
    std::vector<Formula> parts;
    for (std::size_t i = 0; i < std::max(left.size(), right.size()); ++i) {
      parts.push_back(compare(how, left[i % left.size()], right[i % right.size()]));
    }
    return all(std::move(parts));
  }

  Formula operator()(const syntax::Call& call) {
    constexpr std::array<std::string_view, 2> functions = {"distinct", "defined"};
    const bool distinct = one_of(call.function, functions, "function",
                                 "The functions are distinct(...) and defined(...).") == 0;
    Sides sides;
    for (const Term& argument : call.arguments) {
      const Sides more =
          distinct && is_number(argument.head) ? values(argument, false) : names(argument);
      sides.insert(sides.end(), more.begin(), more.end());
    }
    if (distinct) return {.kind = Kind::Distinct, .sides = std::move(sides)};
    std::vector<Formula> parts;
    for (const Formula::Side& side : sides)
      parts.push_back({.kind = Kind::Defined, .sides = {side}});
    return all(std::move(parts));
  }

 private:
  /// One side of a comparison; never empty.
  Sides values(const Term& term, bool is_signed) {
    if (is_number(term.head) && !term.owner && term.subscripts.empty() && !term.member) {
      return {word(term.head)};
    }
    Sides result = names(term, is_signed, 0);
    // In a source language, a variable of one word needs none.
    if (is_whole_view(term) && !(test_->declarations.is_kernel() && result.size() == 1)) {
      refuse(start_of(term), fmt::format("'{}' needs an address here", term.head.text), list_rule);
    }
    return result;
  }

  Formula compare_view(const Term& view, Comparison how, const syntax::List& list) {
    if (!is_whole_view(view) || how > Comparison::NotEqual) {
      refuse(list.open.position, "a list cannot stand here", list_rule);
    }
    const Contents wanted = contents(list, max_words);
    const std::size_t length = wanted.words.size();
    const Sides words = names(view, has_negative(list), length);
    const std::size_t copies = view.owner.text == "*" ? invocation_count(*test_) : 1;
    if (words.size() != length * copies) {
      refuse(list.open.position,
             fmt::format("this list has a length of {}, but that of {} is {}", length,
                         view.head.text, words.size() / copies),
             list_rule);
    }
    std::vector<Formula> each;
    for (std::size_t copy = 0; copy < copies; ++copy) {
      std::vector<Formula> parts;
      for (std::size_t i = 0; i < length; ++i) {
        if (wanted.is_any(i)) continue;
        parts.push_back(compare(Comparison::Equal, words[copy * length + i], wanted.words[i]));
      }
      Formula equal = all(std::move(parts));
      each.push_back(how == Comparison::Equal ? std::move(equal) : negation(std::move(equal)));
    }
    return all(std::move(each));
  }

  const Test* test_;
  NameTable* table_;
  bool listed_;
};

/// As in herd7, a test with no condition asks `forall (true)`.
Quantifier quantifier(const syntax::Question& question) {
  if (!is(question.quantifier, "exists")) return Quantifier::Forall;
  return question.negation ? Quantifier::NotExists : Quantifier::Exists;
}

}  // namespace

void ask(const syntax::Question& question, Test& test) {
  NameTable table(test.declarations);
  FormulaResolver listing(test, table, true);
  for (const Term& location : question.locations) listing.names(location);
  if (question.filter) {
    test.question.filter = FormulaResolver(test, table, false).resolve(*question.filter);
  }
  test.question.quantifier = quantifier(question);
  test.question.condition = listing.resolve(question.condition);
  test.question.text = question_text(test.question.quantifier, question.condition);
  table.finish(test);
}

}  // namespace shoal::resolve
