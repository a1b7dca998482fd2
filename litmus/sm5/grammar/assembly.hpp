// The grammar of one line of assembly. It knows no mnemonic and no register.
//
// These rules are meant for `on_one_line`, as the end of the line ends a statement.
#pragma once

#include "litmus/io/limits.hpp"
#include "litmus/sm5/grammar/lexical.hpp"
#include "model/support/refusal.hpp"

BOOST_FUSION_ADAPT_STRUCT(shoal::syntax::Annotation, open, items)

namespace shoal::grammar {

inline constexpr std::string_view literal_rule =
    "A literal is l(1) or l(1, 2, 3, 4), in decimal, in hexadecimal or as floats.";
inline constexpr std::string_view subscript_rule = "An index is written [3], [r0.x] or [r0.x + 3].";
inline constexpr std::string_view operand_rule =
    "A mnemonic is followed by its operands, with commas between them.";
inline constexpr std::string_view absolute_rule = "An absolute value is |r0.x| or abs(r0.x).";
inline constexpr std::string_view annotation_rule =
    "Types are listed in parentheses, as in (uint,uint,uint,uint).";
inline constexpr std::string_view rows_rule =
    "Constants are listed as { { 1, 0, 0, 0}, { 0, 1, 0, 0} }.";

inline constexpr x3::rule<class SubscriptRule, syntax::Subscript> subscript = "subscript";
inline constexpr x3::rule<class OperandRule, syntax::Operand> operand = "operand";
inline constexpr x3::rule<class AnnotationRule, syntax::Annotation> annotation = "annotation";
inline constexpr x3::rule<class StatementRule, syntax::Statement> statement = "statement";

// Nothing backtracks out of a subscript, so each descent is matched by an ascent or by an error.
inline constexpr auto open_subscript = token('[')[([](auto& context) {
  if (++x3::get<State>(context).depth <= max_subscript_depth) return;
  refuse(x3::_attr(context).position, "this index is nested too deeply", subscript_rule);
})];
inline constexpr auto subscript_def = open_subscript >>
                                      must(operand, "a number or a register",
                                           subscript_rule)[append(&syntax::Subscript::terms)] %
                                          '+' >>
                                      -(':' >>
                                        must(token('*' | +word_character), "the end of a range",
                                             subscript_rule)[into(&syntax::Subscript::last)]) >>
                                      must(token(']'), "']'", subscript_rule)[ascend];

inline constexpr auto value = token(number_text | (-sign >> (word_text | ('$' >> word_text))));
inline constexpr auto values = '(' >> must(value, "a number",
                                           literal_rule)[append(&syntax::Operand::values)] %
                                          ',' >>
                               must(')', "',' or ')'", literal_rule);
/// `{min16f}`, `{ nonuniform }`, or the members of a function table.
inline constexpr auto tags = *('{' >> *(word[append(&syntax::Operand::tags)] >> -x3::lit(',')) >>
                               must('}', "'}'", operand_rule));
inline constexpr auto plain_operand =
    token(word_text | number_text)[into(&syntax::Operand::name)] >> -values >>
    *subscript[append(&syntax::Operand::subscripts)] >> -values >>
    -('.' >> must(word, "components",
                  "Components are x, y, z and w.")[into(&syntax::Operand::components)]) >>
    -('=' >> -token(+(word_character | ':' | '*'))[into(&syntax::Operand::setting)]) >> tags;
inline constexpr auto absolute =
    token(x3::lit('|') | "abs(")[into(&syntax::Operand::absolute)] >>
    must(plain_operand, "an operand", absolute_rule) >>
    must(x3::lit('|') | ')', "the end of the absolute value", absolute_rule) >> tags;
inline constexpr auto operand_def = -token('-')[into(&syntax::Operand::minus)] >>
                                    (absolute | plain_operand);

inline constexpr auto annotation_item =
    must(token(+(word_character | '=' | '-' | '<' | '>')), "a type", annotation_rule);
inline constexpr auto annotation_def = token('(') >> annotation_item % ',' >>
                                       must(')', "',' or ')'", annotation_rule);

inline constexpr auto annotations = *annotation[append(&syntax::Statement::annotations)];
inline constexpr auto suffix = token('_' >> +word_character)[into(&syntax::Statement::suffix)];
inline constexpr auto suffixed_annotations = -(&x3::lit('(') >> annotations >> -suffix);
inline constexpr auto precise = '[' >>
                                token(keyword("precise"))[into(&syntax::Statement::precise)] >>
                                -('(' >> word[into(&syntax::Statement::precise_components)] >>
                                  ')') >>
                                ']';
inline constexpr auto message = token('"' >> *(x3::char_ - '"' - x3::eol) >>
                                      '"')[into(&syntax::Statement::message)] >>
                                -x3::lit(',');
inline constexpr auto rows =
    '{' >>
    x3::skip(blanks)[*('{' >>
                       must(value, "a number", rows_rule)[append(&syntax::Statement::rows)] % ',' >>
                       must('}', "',' or '}'", rows_rule) >> -x3::lit(',')) >>
                     must('}', "a row or '}'", rows_rule)];

/// A bar here would end a cell, so the first operand is never an absolute value.
inline constexpr auto operand_start = &(word_character | '-');
inline constexpr auto next_operand =
    must(operand, "an operand", operand_rule)[append(&syntax::Statement::operands)];
inline constexpr auto mnemonic = word[into(&syntax::Statement::mnemonic)];

/// Its parts are set apart by commas, by bars or only by spaces.
inline constexpr auto declaration = &x3::lexeme[x3::no_case["dcl_"]] >> mnemonic >> annotations >>
                                    -(rows | (operand_start >>
                                              next_operand % (x3::lit(',') | '|' | operand_start)));
inline constexpr auto instruction = mnemonic >> suffixed_annotations >> -precise >>
                                    suffixed_annotations >> -message >>
                                    -(operand_start >> next_operand % ',');
inline constexpr auto statement_def = declaration | instruction;

BOOST_SPIRIT_DEFINE(subscript, operand, annotation, statement)

}  // namespace shoal::grammar
