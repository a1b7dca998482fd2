// The grammar of the cat language. Each choice is made on its first token, so only the condition of
// an `if` is parsed twice, and an error is thrown at the token that is wrong.
#include "litmus/cat/parse.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/spirit/home/x3.hpp>
#include <string_view>
#include <utility>

namespace shoal::cat {
namespace {

namespace x3 = boost::spirit::x3;

using Iterator = const char*;
using Kind = Expression::Kind;
using x3::_attr;
using x3::_val;

// Both bound the depth of the tree, and so the stack that reading it takes.
constexpr int max_nesting = 64;
constexpr int max_postfixes = 8;

constexpr auto keywords = std::to_array<std::string_view>({"let",     "rec",
                                                           "and",     "in",
                                                           "fun",     "include",
                                                           "acyclic", "irreflexive",
                                                           "empty",   "flag",
                                                           "as",      "begin",
                                                           "end",     "show",
                                                           "unshow",  "procedure",
                                                           "call",    "if",
                                                           "then",    "else",
                                                           "try",     "not",
                                                           "variant", "catdep",
                                                           "assert",  "undefined_unless",
                                                           "do",      "from"});

/// A keyword of a part of herd's language that cannot apply here, and why not.
struct Foreign {
  std::string_view word;
  std::string_view why;
};

constexpr std::string_view about_tags =
    "It declares the annotations of a processor's instructions. A shader's events have the fixed "
    "sets that Shoal gives.";
constexpr std::string_view about_members =
    "It takes a set apart, and Shoal evaluates a model for all executions at once, before the "
    "members of any set are known. Use the relational operators.";

constexpr auto foreign_keywords = std::to_array<Foreign>({
    {"with",
     "'with ... from' chooses among relations. Shoal chooses rf and co itself, and no others."},
    {"enum", about_tags},
    {"instructions", about_tags},
    {"default", about_tags},
    {"match", about_members},
    {"forall", about_members},
    {"subset", "A model cannot branch on a set. To require an inclusion, write 'empty A \\ B'."},
    {"when", "Test the relation with an axiom after its 'let rec'."},
    {"debug", "It prints one execution's values. Use 'shoal explain' for that."},
});

const Foreign* find_foreign(std::string_view word) {
  for (const Foreign& foreign : foreign_keywords) {
    if (foreign.word == word) return &foreign;
  }
  return nullptr;
}

bool is_among(std::span<const std::string_view> words, std::string_view word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

// Tokens ------------------------------------------------------------------------------------------

/// The name or keyword that `text` starts with, if any.
std::string_view leading_word(std::string_view text) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_inner = [&](char c) {
    return is_letter(c) || (c >= '0' && c <= '9') || c == '_' || c == '.' || c == '-';
  };
  std::size_t end = text.starts_with('_') ? 1 : 0;
  if (end == text.size() || !is_letter(text[end])) return {};
  while (end < text.size() && is_inner(text[end]) && text.substr(end, 2) != "->") ++end;
  return text.substr(0, text.substr(end, 1) == "'" ? end + 1 : end);
}

/// What the grammar's own parsers share.
struct Reader {
  const Source& source;
  int nesting = 0;

  [[nodiscard]] Position position(Iterator at) const {
    return {static_cast<std::uint32_t>(at - source.text.data())};
  }
  [[nodiscard]] std::string_view rest(Iterator at) const {
    return std::string_view(source.text).substr(position(at).offset);
  }
  [[noreturn]] void fail(Iterator at, std::string message, std::string rule) const {
    throw InputError(source, position(at), std::move(message), std::move(rule));
  }

  /// Comments nest.
  [[nodiscard]] Iterator past_comment(Iterator start) const {
    int depth = 0;
    for (std::string_view text = rest(start); !text.empty();) {
      const int change = text.starts_with("(*") ? 1 : text.starts_with("*)") ? -1 : 0;
      text.remove_prefix(change == 0 ? 1 : 2);
      depth += change;
      if (depth == 0) return text.data();
    }
    fail(start, "this comment does not end", "Each '(*' needs a '*)' of its own.");
  }

  [[nodiscard]] Iterator past_blanks(Iterator at) const {
    while (true) {
      const std::string_view text = rest(at);
      if (text.empty()) return at;
      if (text[0] == ' ' || text[0] == '\n' || text[0] == '\t' || text[0] == '\r') {
        ++at;
      } else if (text[0] == '#' || text.starts_with("//")) {
        at += std::min(text.find('\n'), text.size());
      } else if (text.starts_with("(*")) {
        at = past_comment(at);
      } else {
        return at;
      }
    }
  }

  [[noreturn]] void unexpected(Iterator at, std::string_view wanted, const char* rule) const {
    const std::string_view text = rest(at);
    const std::string_view word = leading_word(text);
    if (const Foreign* foreign = find_foreign(word))
      fail(at, fmt::format("'{}' is not supported", word), std::string(foreign->why));
    std::string found = "the end of the file";
    if (!word.empty()) {
      found = fmt::format("'{}'", word);
    } else if (!text.empty()) {
      found = text[0] > ' ' && text[0] <= '~' ? fmt::format("'{}'", text[0]) : "a stray byte";
    }
    fail(at, fmt::format("expected {}, found {}", wanted, found), rule);
  }
};

/// Makes a parser from a function of the reader and the input, which moves past what it accepts.
template <class Attribute, class Scan>
struct Primitive : x3::parser<Primitive<Attribute, Scan>> {
  using attribute_type = Attribute;
  static constexpr bool has_attribute = !std::is_same_v<Attribute, x3::unused_type>;

  constexpr explicit Primitive(Scan function) : scan(function) {}

  template <class Context, class RuleContext, class Result>
  bool parse(Iterator& first, Iterator /*last*/, const Context& context, RuleContext& /*rule*/,
             Result& result) const {
    Reader& reader = x3::get<Reader>(context);
    Iterator at = first = reader.past_blanks(first);
    Attribute value{};
    if (!scan(reader, at, value)) return false;
    if constexpr (has_attribute) result = std::move(value);
    first = at;
    return true;
  }

  Scan scan;
};

template <class Attribute = x3::unused_type, class Scan>
constexpr auto primitive(Scan scan) {
  return Primitive<Attribute, Scan>(scan);
}

constexpr auto symbol(std::string_view text) {
  return primitive([text](Reader& reader, Iterator& at, x3::unused_type) {
    if (!reader.rest(at).starts_with(text)) return false;
    at += text.size();
    return true;
  });
}

constexpr auto keyword(std::string_view word) {
  return primitive([word](Reader& reader, Iterator& at, x3::unused_type) {
    if (!reader.rest(at).starts_with(word) || leading_word(reader.rest(at)) != word) return false;
    at += word.size();
    return true;
  });
}

/// The last of a list of alternatives: reports that none of them was there.
constexpr auto missing(const char* wanted, const char* rule) {
  return primitive([wanted, rule](Reader& reader, Iterator& at, x3::unused_type) -> bool {
    reader.unexpected(at, wanted, rule);
  });
}

constexpr auto name = primitive<std::string>([](Reader& reader, Iterator& at, std::string& out) {
  const std::string_view word = leading_word(reader.rest(at));
  if (word.empty() || is_among(keywords, word) || find_foreign(word) != nullptr) return false;
  out = word;
  at += word.size();
  return true;
});

constexpr auto quoted = primitive<std::string>([](Reader& reader, Iterator& at, std::string& out) {
  const std::string_view text = reader.rest(at);
  if (!text.starts_with('"')) return false;
  const std::size_t end = text.find('"', 1);
  if (end == std::string_view::npos) {
    reader.fail(at, "this string does not end", "A string stands between two '\"'.");
  }
  out = text.substr(1, end - 1);
  at += end + 1;
  return true;
});

constexpr auto here = primitive<Position>([](Reader& reader, Iterator& at, Position& out) {
  out = reader.position(at);
  return true;
});

constexpr auto end_of_file = primitive(
    [](Reader& reader, Iterator& at, x3::unused_type) { return reader.rest(at).empty(); });

constexpr auto descend = primitive([](Reader& reader, Iterator& at, x3::unused_type) {
  if (++reader.nesting > max_nesting) {
    reader.fail(at, "this expression is nested too deeply",
                fmt::format("Expressions nest at most {} deep.", max_nesting));
  }
  return true;
});

constexpr auto ascend = primitive([](Reader& reader, Iterator& /*at*/, x3::unused_type) {
  --reader.nesting;
  return true;
});

// Actions -----------------------------------------------------------------------------------------

Expression wrap(Kind kind, Expression operand) {
  Expression outer;
  outer.kind = kind;
  outer.position = operand.position;
  outer.operands.push_back(std::move(operand));
  return outer;
}

constexpr auto take = [](auto& context) { _val(context) = std::move(_attr(context)); };
constexpr auto append = [](auto& context) { _val(context).push_back(std::move(_attr(context))); };
constexpr auto locate = [](auto& context) { _val(context).position = _attr(context); };
constexpr auto take_name = [](auto& context) { _val(context).name = std::move(_attr(context)); };
constexpr auto add_operand = [](auto& context) {
  _val(context).operands.push_back(std::move(_attr(context)));
};
constexpr auto add_parameters = [](auto& context) {
  _val(context).parameters.push_back(std::move(_attr(context)));
};
constexpr auto add_binding = [](auto& context) {
  _val(context).bindings.push_back(std::move(_attr(context)));
};

template <class Owner, class Field>
constexpr auto set(Field Owner::*field, Field value) {
  return [=](auto& context) { _val(context).*field = value; };
}

constexpr auto is(Kind kind) { return set(&Expression::kind, kind); }

constexpr auto wrap_in(Kind kind) {
  return [kind](auto& context) { _val(context) = wrap(kind, std::move(_val(context))); };
}

/// Ends a list of operands. One alone stands for itself.
constexpr auto join(Kind kind) {
  return [kind](auto& context) {
    Expression& list = _val(context);
    if (list.operands.size() == 1) {
      Expression only = std::move(list.operands.front());
      list = std::move(only);
    } else {
      list.kind = kind;
      if (!list.operands.empty()) list.position = list.operands.front().position;
    }
  };
}

constexpr auto take_definition = [](auto& context) {
  _val(context).kind = _attr(context).recursive ? Kind::LetRec : Kind::Let;
  _val(context).bindings = std::move(_attr(context).bindings);
};
constexpr auto take_value = [](auto& context) { _val(context).value = std::move(_attr(context)); };
constexpr auto take_subject = [](auto& context) {
  _val(context).subject = std::move(_attr(context));
};
constexpr auto take_content = [](auto& context) {
  _val(context).content = std::move(_attr(context));
};
constexpr auto take_include = [](auto& context) {
  _val(context).content = Include{std::move(_attr(context))};
};

constexpr auto append_all = [](auto& context) {
  for (Statement& each : _attr(context)) _val(context).push_back(std::move(each));
};
constexpr auto take_parameters = [](auto& context) {
  _val(context).parameters = std::move(_attr(context));
};
constexpr auto take_body = [](auto& context) { _val(context).body = std::move(_attr(context)); };
constexpr auto take_callee = [](auto& context) {
  _val(context).procedure = std::move(_attr(context));
};
constexpr auto take_argument = [](auto& context) {
  _val(context).argument = std::move(_attr(context));
};
constexpr auto negate = [](auto& context) { _val(context).negated = !_val(context).negated; };
constexpr auto take_opposite = [](auto& context) { _val(context) = !_attr(context); };
constexpr auto conjoin = [](auto& context) { _val(context) = _val(context) && _attr(context); };
constexpr auto disjoin = [](auto& context) { _val(context) = _val(context) || _attr(context); };

// Expressions, from the tightest binding to the loosest -------------------------------------------

constexpr x3::rule<struct AtomTag, Expression> atom{"atom"};
constexpr x3::rule<struct GroupTag, Expression> group{"group"};
constexpr x3::rule<struct CallTag, Expression> call{"call"};
constexpr x3::rule<struct UnaryTag, Expression> unary{"unary"};
constexpr x3::rule<struct ProductTag, Expression> product{"product"};
constexpr x3::rule<struct IntersectionTag, Expression> intersection{"intersection"};
constexpr x3::rule<struct DifferenceTag, Expression> difference{"difference"};
constexpr x3::rule<struct SequenceTag, Expression> sequence{"sequence"};
constexpr x3::rule<struct UnionTag, Expression> choice{"union"};
constexpr x3::rule<struct ExpressionTag, Expression> expression{"expression"};
constexpr x3::rule<struct ParametersTag, Parameters> parameters{"parameters"};
constexpr x3::rule<struct BoundValueTag, Expression> bound_value{"bound value"};
constexpr x3::rule<struct BindingTag, Binding> binding{"binding"};
constexpr x3::rule<struct DefinitionTag, Definition> definition{"definition"};
constexpr x3::rule<struct CheckTag, Check> check{"check"};
constexpr x3::rule<struct StatementTag, Statement> statement{"statement"};
constexpr x3::rule<struct NameTag, Expression> callee{"callee"};
constexpr x3::rule<struct VariantTag, bool> variant{"variant"};
constexpr x3::rule<struct AllVariantsTag, bool> all_variants{"all variants"};
constexpr x3::rule<struct ConditionTag, bool> condition{"condition"};
constexpr x3::rule<struct ProcedureTag, Procedure> procedure{"procedure"};
constexpr x3::rule<struct ProcedureCallTag, ProcedureCall> procedure_call{"procedure call"};
constexpr x3::rule<struct BlockTag, std::vector<Statement>> block{"block"};

constexpr const char* bracket_rule = "Brackets come in pairs.";
constexpr const char* let_rule = "A definition reads 'let NAME = EXPRESSION'.";
constexpr const char* function_rule =
    "A function reads 'let NAME(A, B) = EXPRESSION' or 'fun A -> EXPRESSION'.";
constexpr const char* check_rule =
    "An axiom reads 'acyclic', 'irreflexive' or 'empty', an expression, and perhaps 'as NAME'.";
constexpr const char* flag_rule = "A flag reads like 'flag ~empty EXPRESSION as NAME'.";

constexpr const char* if_rule =
    "An 'if' tests variants, as in 'if \"NAME\"'. It cannot compare sets, as Shoal evaluates a "
    "model for all executions at once.";
constexpr const char* try_rule = "This reads 'try EXPRESSION with EXPRESSION'.";
constexpr const char* procedure_rule =
    "A procedure reads 'procedure NAME(A, B) = STATEMENTS end', and is used as 'call NAME(A, B)'.";
constexpr const char* statement_rule =
    "A statement starts with let, include, acyclic, irreflexive, empty, flag, procedure, call, if "
    "or show.";

constexpr auto chain(auto operand, std::string_view separator, Kind kind) {
  return (operand[add_operand] % symbol(separator)) >> x3::eps[join(kind)];
}

const auto group_def = here[locate] >> symbol("(") >>
                       -(!symbol(")") >> expression[add_operand] % symbol(",")) >>
                       (symbol(")") | missing("')'", bracket_rule)) >> x3::eps[join(Kind::Tuple)];

const auto atom_def =
    here[locate] >>
    (name[take_name] >> x3::eps[is(Kind::Name)] | group[take] | symbol("_")[is(Kind::Everything)] |
     symbol("0") |
     symbol("{") >> (symbol("}") | missing("'}'", "The only set that can be listed is {}.")) |
     symbol("[")[is(Kind::Identity)] >> expression[add_operand] >>
         (symbol("]") | missing("']'", bracket_rule)) |
     keyword("begin") >> expression[take] >> (keyword("end") | missing("'end'", bracket_rule)));

const auto call_def =
    (+atom[add_operand] >> x3::eps[join(Kind::Call)]) |
    missing("an expression", "An operand is a name, 0, {}, _, [S] or an expression in brackets.");

// A '*' is the product if an operand follows it, and otherwise the closure.
const auto operand_start = *symbol("~") >>
                           (x3::omit[name] | symbol("(") | symbol("[") | symbol("{") | symbol("_") |
                            symbol("0") | keyword("begin"));

const auto postfix = symbol("+")[wrap_in(Kind::Plus)] | symbol("?")[wrap_in(Kind::Optional)] |
                     (symbol("*") >> !operand_start)[wrap_in(Kind::Star)] |
                     symbol("^") >>
                         (symbol("-1")[wrap_in(Kind::Inverse)] | symbol("+")[wrap_in(Kind::Plus)] |
                          symbol("*")[wrap_in(Kind::Star)] |
                          missing("'-1', '+' or '*'",
                                  "The operators with '^' are ^-1, ^+ and ^*."));

const auto unary_def = here[locate] >> (symbol("~")[is(Kind::Complement)] >> descend >>
                                            unary[add_operand] >> ascend |
                                        call[take] >> x3::repeat(0, max_postfixes)[postfix]);

const auto product_def = unary[add_operand] >>
                         -(symbol("*") >> unary[add_operand]) >> x3::eps[join(Kind::Product)];
const auto intersection_def = chain(product, "&", Kind::Intersection);
const auto difference_def = chain(intersection, "\\", Kind::Difference);
const auto sequence_def = chain(difference, ";", Kind::Sequence);
const auto choice_def = chain(sequence, "|", Kind::Union);

// No variant is ever set, so each `if` is decided as it is read.
const auto variant_def = descend >> (keyword("not") >> variant[take_opposite] |
                                     symbol("(") >> condition[take] >>
                                         (symbol(")") | missing("')'", bracket_rule)) |
                                     -keyword("variant") >>
                                         (x3::omit[quoted] | missing("a variant", if_rule)) >>
                                         x3::attr(false)[take]) >>
                         ascend;
const auto all_variants_def = variant[take] >> *(symbol("&&") >> variant[conjoin]);
const auto condition_def = all_variants[take] >> *(symbol("||") >> all_variants[disjoin]);
const auto holds = condition[([](auto& context) { x3::_pass(context) = _attr(context); })];

const auto then = keyword("then") | missing("'then'", if_rule);
const auto otherwise = keyword("else") | missing("'else'", if_rule);
const auto conditional = keyword("if") >>
                         (holds >> then >> expression[take] >> otherwise >> x3::omit[expression] |
                          x3::omit[condition] >> then >> x3::omit[expression] >> otherwise >>
                              expression[take]);

const auto expression_def =
    descend >> here[locate] >>
    (definition[take_definition] >>
         (keyword("in") | missing("'in'", "Within an expression, 'let' needs an 'in'.")) >>
         expression[add_operand] |
     keyword("fun")[is(Kind::Function)] >>
         (+parameters[add_parameters] | missing("a parameter", function_rule)) >>
         (symbol("->") | missing("'->'", function_rule)) >> expression[add_operand] |
     keyword("try")[is(Kind::Try)] >> expression[add_operand] >>
         (keyword("with") | missing("'with'", try_rule)) >> expression[add_operand] |
     conditional | choice[take]) >>
    ascend;

// Statements --------------------------------------------------------------------------------------

const auto parameters_def = name[append] | symbol("(") >> -(name[append] % symbol(",")) >>
                                               (symbol(")") | missing("')'", function_rule));

const auto equals = symbol("=") | missing("'='", let_rule);

const auto bound_value_def = here[locate] >> +parameters[add_parameters] >>
                                 equals[is(Kind::Function)] >> expression[add_operand] |
                             equals >> expression[take];

const auto binding_def = here[locate] >>
                         (name[take_name] | missing("a name", let_rule)) >> bound_value[take_value];

const auto definition_def =
    keyword("let") >>
    -keyword("rec")[set(&Definition::recursive, true)] >> binding[add_binding] % keyword("and");

const auto test_kind = keyword("acyclic")[set(&Check::kind, Axiom::Kind::Acyclic)] |
                       keyword("irreflexive")[set(&Check::kind, Axiom::Kind::Irreflexive)] |
                       keyword("empty")[set(&Check::kind, Axiom::Kind::Empty)];
const auto test =
    (test_kind | symbol("~")[negate] >> (test_kind | missing("a test", check_rule))) >>
    expression[take_subject];
const auto label = keyword("as") >> (name[take_name] | missing("a name", check_rule));

/// Shoal chooses `co` itself, so herd's way to choose it leaves only an axiom on its argument.
constexpr auto require_in_co = [](auto& context) {
  Expression outside = wrap(Kind::Call, std::move(_attr(context)));
  Expression function;
  function.kind = Kind::Name;
  function.name = "outside-co";
  function.position = outside.position;
  outside.operands.insert(outside.operands.begin(), std::move(function));
  _val(context).subject = std::move(outside);
  _val(context).name = "generated-co";
};
const auto choice_of_co = keyword("with") >> keyword("co") >> keyword("from") >>
                          keyword("generate_cos") >> group[require_in_co];

const auto check_def = choice_of_co |
                       keyword("flag")[set(&Check::is_flag, true)] >>
                           (test | missing("a test", flag_rule)) >>
                           (label | missing("'as'", flag_rule)) |
                       keyword("undefined_unless")[set(&Check::is_flag, true)][negate] >>
                           (test | missing("a test", flag_rule)) >> -label
                       |
                       keyword("assert")[set(&Check::is_flag, true)][negate] >>
                           (test | missing("a test", flag_rule)) >> -label
                       | test >> -label;

const auto block_end = keyword("end") | missing("'end'", "An 'end' closes a procedure or an 'if'.");

const auto procedure_def = keyword("procedure") >>
                           (name[take_name] | missing("a name", procedure_rule)) >>
                           (parameters[take_parameters] | missing("a parameter", procedure_rule)) >>
                           (symbol("=") | missing("'='", procedure_rule)) >> descend
                           >> block[take_body] >> ascend >> block_end;

const auto callee_def = here[locate] >> name[take_name] >> x3::eps[is(Kind::Name)];
const auto procedure_call_def = keyword("call") >>
                                (callee[take_callee] | missing("a name", procedure_rule)) >>
                                (atom[take_argument] | missing("an argument", procedure_rule)) >>
                                -label;

const auto statement_def = here[locate] >>
                           (definition[take_content] >> -keyword("in") | check[take_content] |
                            procedure[take_content] | procedure_call[take_content] |
                            keyword("include") >>
                                (quoted[take_include] |
                                 missing("a file name", "An include reads 'include \"FILE\"'.")) |
                            missing("a statement", statement_rule));

/// These say only what herd7 draws, or how it finds dependencies.
const auto ignored = (keyword("show") | keyword("unshow")) >> x3::omit[expression % symbol(",")] >>
                         -(keyword("as") >> (x3::omit[name] | missing("a name", statement_rule))) |
                     keyword("catdep");

const auto branches = keyword("if") >> descend >>
                      (holds >> -keyword("then") >> block[append_all] >>
                           -(keyword("else") >> x3::omit[block]) |
                       x3::omit[condition] >> -keyword("then") >> x3::omit[block] >>
                           -(keyword("else") >> block[append_all])) >>
                      ascend >> block_end;

const auto block_def = *(!(end_of_file | keyword("end") | keyword("else")) >>
                         (ignored | branches | statement[append]));

BOOST_SPIRIT_DEFINE(atom, group, call, unary, product, intersection, difference, sequence, choice,
                    expression, parameters, bound_value, binding, definition, check, statement,
                    callee, variant, all_variants, condition, procedure, procedure_call, block)

void set_source(std::vector<Statement>& statements, const SourcePtr& source, bool in_procedure) {
  for (Statement& each : statements) {
    each.source = source;
    if (auto* inner = std::get_if<Procedure>(&each.content)) set_source(inner->body, source, true);
    if (in_procedure && std::holds_alternative<Include>(each.content)) {
      throw InputError(*source, each.position, "a procedure cannot include a file",
                       "An include stands outside every procedure.");
    }
  }
}

}  // namespace

std::vector<Statement> parse_statements(const SourcePtr& source) {
  std::vector<Statement> statements;
  const auto keep = [&](auto& context) { statements = std::move(_attr(context)); };
  const auto title = x3::omit[x3::repeat(0, 2)[x3::omit[name]] >> -x3::omit[quoted]];

  Reader reader{*source};
  Iterator first = source->text.data();
  x3::parse(
      first, first + source->text.size(),
      x3::with<Reader>(
          reader)[title >> block[keep] >> (end_of_file | missing("a statement", statement_rule))]);
  set_source(statements, source, false);
  return statements;
}

}  // namespace shoal::cat
