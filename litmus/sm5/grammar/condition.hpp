// The grammar of names, lists of words, and the question that ends a test.
#pragma once

#include <fmt/core.h>

#include <utility>

#include "litmus/io/limits.hpp"
#include "litmus/sm5/grammar/lexical.hpp"
#include "model/support/refusal.hpp"

BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Term, owner, head, subscripts, member)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Run, count, value)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::List, open, runs)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Comparison, left, relation, right)
BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Call, function, arguments)

namespace shoal::grammar {

inline constexpr std::string_view name_rule =
    "A name is like 1:r0.x, *:r0.x, u0[12], u0[1][4], 0:g0[4] or u0.counter.";
inline constexpr std::string_view list_rule = "Words are listed as in [1, -2, 0x30, 61 x 0].";
inline constexpr std::string_view comparison_rule =
    "The comparisons are = != < <= > >=, and <s <=s >s >=s for signed values.";
inline constexpr std::string_view formula_rule =
    R"(A condition joins comparisons with /\, \/, =>, ~ and parentheses.)";
inline constexpr std::string_view locations_rule =
    "Locations are listed as in locations [0:r0.x; u0[4]].";

inline constexpr x3::rule<class TermRule, syntax::Term> term = "term";
inline constexpr x3::rule<class RunRule, syntax::Run> run = "run";
inline constexpr x3::rule<class ListRule, syntax::List> list = "list";
inline constexpr x3::rule<class ComparisonRule, syntax::Comparison> comparison = "comparison";
inline constexpr x3::rule<class CallRule, syntax::Call> call = "call";
inline constexpr x3::rule<class FactorRule, syntax::Formula> factor = "factor";
inline constexpr x3::rule<class ImplicationRule, syntax::Formula> implication = "implication";
inline constexpr x3::rule<class ConjunctionRule, syntax::Formula> conjunction = "conjunction";
inline constexpr x3::rule<class FormulaRule, syntax::Formula> formula = "formula";
inline constexpr x3::rule<class QuestionRule, syntax::Question> question = "question";

inline constexpr auto term_def = maybe_before(token('*' | +word_character), ':') >>
                                 token(word_text | number_text) >>
                                 *('[' >> must(number, "a number", name_rule) >>
                                   must(']', "']'", name_rule)) >>
                                 -('.' >> must(word, "a component", name_rule));

inline constexpr auto run_def = maybe_before(number, x3::lit('x') | 'X') >>
                                must(token(number_text | keyword("any")), "a number or 'any'",
                                     list_rule, "any ");
inline constexpr auto list_def =
    token('[') >> x3::skip(blanks)[-((!x3::lit(']') >> run) % ',') >> -x3::lit(',') >>
                                   must(']', "',' or ']'", list_rule)];

inline constexpr auto relation =
    token(x3::lit("==") | '=' | "!=" | "<>" |
          (x3::lit('<') | '>') >> -x3::lit('=') >> -(x3::lit('s') | 'S'));
inline constexpr auto comparison_def = term >> must(relation, "a comparison", comparison_rule) >>
                                       must(term | list, "a name, a number or a list",
                                            comparison_rule);

inline constexpr auto call_def = word >> '(' >> must(term, "a name", name_rule) % ',' >>
                                 must(')', "',' or ')'", formula_rule);

using Kind = syntax::Connective::Kind;

constexpr auto join(Kind kind) {
  return [kind](auto& context) {
    auto& parts = x3::_attr(context);
    x3::_val(context) = parts.size() == 1
                            ? std::move(parts.front())
                            : syntax::Formula{syntax::Connective{kind, std::move(parts)}};
  };
}

constexpr auto constant(Kind kind) {
  return [kind](auto& context) { x3::_val(context).node = syntax::Connective{kind, {}}; };
}

inline constexpr auto keep = [](auto& context) {
  x3::_val(context) = std::move(x3::_attr(context));
};

inline constexpr auto negate = [](auto& context) {
  syntax::Connective negation{Kind::Not, {}};
  negation.parts.push_back(std::move(x3::_attr(context)));
  x3::_val(context).node = std::move(negation);
};

// Nothing backtracks out of a factor, so each descent is matched by an ascent or by an error.
inline constexpr auto descend = [](auto& context) {
  if (++x3::get<State>(context).depth <= max_formula_depth) return;
  refuse(x3::_attr(context).position, "this condition is nested too deeply",
         fmt::format("Parentheses and negations nest at most {} deep.", max_formula_depth));
};

inline constexpr auto factor_def =
    must((token('(')[descend] >> formula[keep] >>
          must(')', R"(')', '/\' or '\/')", formula_rule)[ascend]) |
             (token('~' | keyword("not"))[descend] >> factor[negate] >> x3::eps[ascend]) |
             keyword("true")[constant(Kind::And)] | keyword("false")[constant(Kind::Or)] |
             call[into(&syntax::Formula::node)] | comparison[into(&syntax::Formula::node)],
         "a comparison", formula_rule);
// As in herd7, an implication binds more tightly than a conjunction.
inline constexpr auto implication_def = (factor % "=>")[join(Kind::Implies)];
inline constexpr auto conjunction_def = (implication % "/\\")[join(Kind::And)];
inline constexpr auto formula_def = (conjunction % "\\/")[join(Kind::Or)];

inline constexpr auto semicolon_or_comma = x3::lit(';') | ',';
inline constexpr auto locations = keyword("locations") >> must('[', "'['", locations_rule) >>
                                  -(term %
                                    semicolon_or_comma)[into(&syntax::Question::locations)] >>
                                  -semicolon_or_comma >> must(']', "';' or ']'", locations_rule);
inline constexpr auto filter = keyword("filter") >> formula[into(&syntax::Question::filter)];
inline constexpr auto quantifier =
    (token('~' | keyword("not"))[into(&syntax::Question::negation)] >>
     must(token(keyword("exists")), "'exists'", "The quantifiers are exists, ~exists and forall.",
          "exists ")[into(&syntax::Question::quantifier)]) |
    token(keyword("exists") | keyword("forall"))[into(&syntax::Question::quantifier)];

inline constexpr auto end_of_part = -x3::lit(';');
inline constexpr auto question_def =
    x3::omit[((filter >> end_of_part >> -locations) | (-locations >> end_of_part >> -filter)) >>
             end_of_part >> -(quantifier >> formula[into(&syntax::Question::condition)]) >>
             end_of_part];

inline constexpr auto start_of_question =
    keyword("exists") | keyword("forall") | '~' | keyword("locations") | keyword("filter");

BOOST_SPIRIT_DEFINE(term, run, list, comparison, call, factor, implication, conjunction, formula,
                    question)

}  // namespace shoal::grammar
