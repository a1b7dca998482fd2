// The grammar of WGSL (section 18 of its specification), by recursive descent on its tokens.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "litmus/wgsl/grammar/tokens.hpp"
#include "litmus/wgsl/syntax.hpp"
#include "model/support/refusal.hpp"

namespace shoal::wgsl {
namespace {

constexpr auto keywords = std::to_array<std::string_view>(
    {"alias",   "break",      "case",    "const",    "const_assert", "continue", "continuing",
     "default", "diagnostic", "discard", "else",     "enable",       "fn",       "for",
     "if",      "let",        "loop",    "override", "requires",     "return",   "struct",
     "switch",  "var",        "while",   "_"});

constexpr std::string_view module_form =
    "A module is made of directives, and of const, override, var, alias, struct and fn.";
constexpr std::string_view statement_form =
    "A statement is a declaration, an assignment or a call with a ';', or control flow with "
    "braces.";
constexpr std::string_view expression_form =
    "An expression is made of names, numbers, calls, operators and matching brackets.";
constexpr std::string_view binding_form =
    "A declaration is written as in `var name: type = value;`.";
constexpr std::string_view function_form =
    "A function is written as in `fn name(parameter: type) -> type { ... }`.";

/// The greater binds the more tightly. WGSL forbids some mixtures that these would settle.
int precedence_of(const Token& token) {
  constexpr auto levels = std::to_array<std::pair<std::string_view, int>>({{"||", 1},
                                                                           {"&&", 2},
                                                                           {"|", 3},
                                                                           {"^", 4},
                                                                           {"&", 5},
                                                                           {"==", 6},
                                                                           {"!=", 6},
                                                                           {"<", 6},
                                                                           {">", 6},
                                                                           {"<=", 6},
                                                                           {">=", 6},
                                                                           {"<<", 7},
                                                                           {">>", 7},
                                                                           {"+", 8},
                                                                           {"-", 8},
                                                                           {"--", 8},
                                                                           {"*", 9},
                                                                           {"/", 9},
                                                                           {"%", 9}});
  for (const auto& [text, level] : levels) {
    if (token.kind == Token::Kind::Symbol && token.text == text) return level;
  }
  return 0;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : tokens_(tokenize(text)) {}

  Unit unit() {
    Unit made;
    while (peek().kind != Token::Kind::End) {
      std::vector<Attribute> given = attributes();
      if (accept(";")) continue;
      if (accept("enable") || accept("requires") || accept("diagnostic")) {
        while (!at(";") && !at("{") && peek().kind != Token::Kind::End) take();
        expect(";", module_form);
      } else if (accept("struct")) {
        made.structures.push_back(structure());
      } else if (accept("fn")) {
        made.functions.push_back(function(std::move(given)));
      } else if (accept("const_assert")) {
        made.assertions.push_back(expression());
        expect(";", module_form);
      } else if (at("const") || at("override") || at("var") || at("alias")) {
        made.bindings.push_back(declaration());
        made.bindings.back().attributes = std::move(given);
        expect(";", binding_form);
      } else {
        unexpected("a declaration", module_form);
      }
    }
    return made;
  }

 private:
  using enum Statement::Kind;

  class Deeper {
   public:
    explicit Deeper(Parser& parser) : depth_(parser.depth_) {
      if (++depth_ > 2 * max_nesting) {
        refuse(parser.peek().position, "this is nested too deeply",
               "Blocks, brackets and unary operators nest to at most 256 levels in all.");
      }
    }
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;
    ~Deeper() { --depth_; }

   private:
    std::size_t& depth_;
  };

  [[nodiscard]] const Token& peek() const { return tokens_[next_]; }
  [[nodiscard]] bool at(std::string_view text) const { return peek().text == text; }
  const Token& take() { return tokens_[peek().kind == Token::Kind::End ? next_ : next_++]; }
  bool accept(std::string_view text) {
    if (!at(text)) return false;
    take();
    return true;
  }

  [[noreturn]] void unexpected(std::string_view wanted, std::string_view rule) const {
    const std::string found =
        peek().kind == Token::Kind::End ? "the end of the file" : fmt::format("'{}'", peek().text);
    refuse(peek().position, fmt::format("expected {}, but found {}", wanted, found), rule);
  }

  void expect(std::string_view text, std::string_view rule) {
    if (!accept(text)) unexpected(fmt::format("'{}'", text), rule);
  }

  [[nodiscard]] bool at_name() const {
    return peek().kind == Token::Kind::Word &&
           std::find(keywords.begin(), keywords.end(), peek().text) == keywords.end();
  }

  const Token& name(std::string_view rule) {
    if (!at_name()) unexpected("a name", rule);
    return take();
  }

  /// Items with commas between them, and perhaps after the last.
  template <class Item>
  void list(std::string_view closer, std::string_view rule, const Item& item) {
    while (!accept(closer)) {
      item();
      if (!accept(",") && !at(closer)) unexpected(fmt::format("',' or '{}'", closer), rule);
    }
  }

  void expressions(std::string_view closer, std::vector<Expr>& into) {
    list(closer, expression_form, [&] { into.push_back(expression()); });
  }

  std::vector<Attribute> attributes() {
    std::vector<Attribute> all;
    while (accept("@")) {
      if (peek().kind != Token::Kind::Word)
        unexpected("a name", "An attribute is written as in `@binding(0)`.");
      const Token& word = take();
      all.push_back({word.text, word.position});
      if (accept("(")) expressions(")", all.back().arguments);
    }
    return all;
  }

  // Expressions.

  static Expr measured(Expr made) {
    for (const Expr& operand : made.operands)
      made.height = std::max(made.height, operand.height + 1);
    if (made.height > max_expression_height) {
      refuse(made.own, "this expression is too long",
             "An expression has at most 512 operations one within another.");
    }
    return made;
  }

  static Expr node(Expr::Kind kind, const Token& token, Expr first) {
    Expr made{kind, token.text, kind == Expr::Kind::Unary ? token.position : first.position,
              token.position};
    made.operands.push_back(std::move(first));
    return made;
  }

  Expr named() {
    const Token& word = name(expression_form);
    Expr made{Expr::Kind::Name, word.text, word.position, word.position};
    if (peek().kind == Token::Kind::TemplateStart) {
      take();
      expressions(">", made.operands);
    }
    return measured(std::move(made));
  }

  Expr primary() {
    if (peek().kind == Token::Kind::Number) {
      const Token& number = take();
      return {Expr::Kind::Number, number.text, number.position, number.position};
    }
    if (accept("(")) {
      Expr inner = expression();
      expect(")", expression_form);
      return inner;
    }
    if (!at_name()) unexpected("an expression", expression_form);
    const Token& word = peek();
    Expr made = named();
    if (!accept("(")) return made;
    made = node(Expr::Kind::Call, word, std::move(made));
    expressions(")", made.operands);
    return measured(std::move(made));
  }

  Expr unary() {
    const Deeper deeper(*this);
    if (at("--")) {  // Two signs.
      take();
      return unary();
    }
    if (at("-") || at("!") || at("~") || at("*") || at("&")) {
      const Token& sign = take();
      return measured(node(Expr::Kind::Unary, sign, unary()));
    }
    Expr made = primary();
    while (at("[") || at(".")) {
      if (const Token& opener = take(); opener.text == "[") {
        made = node(Expr::Kind::Index, opener, std::move(made));
        made.operands.push_back(expression());
        expect("]", expression_form);
      } else {
        made = node(Expr::Kind::Member, name(expression_form), std::move(made));
      }
      made = measured(std::move(made));
    }
    return made;
  }

  Expr expression(int least = 1) {
    Expr made = unary();
    for (int level = 0; (level = precedence_of(peek())) >= least;) {
      Token sign = peek();
      if (sign.text == "--") {  // `a--b`
        sign.text = tokens_[next_].text = sign.text.substr(1);
      } else {
        take();
      }
      made = node(Expr::Kind::Binary, sign, std::move(made));
      made.operands.push_back(expression(level + 1));
      made = measured(std::move(made));
    }
    return made;
  }

  // Declarations.

  Binding declaration() {
    Binding made{take().text};
    if (made.keyword == "var" && accept("<")) expressions(">", made.qualifiers);
    made.position = peek().position;
    made.name = name(binding_form).text;
    if (accept(":")) made.type = named();
    if (accept("=")) {
      made.value = expression();
    } else if (!made.type || (made.keyword != "var" && made.keyword != "override")) {
      unexpected("'='", binding_form);
    }
    return made;
  }

  /// A parameter or a member.
  Binding typed_name(std::string_view rule) {
    Binding made;
    made.attributes = attributes();
    made.position = peek().position;
    made.name = name(rule).text;
    expect(":", rule);
    made.type = named();
    return made;
  }

  Structure structure() {
    constexpr std::string_view rule = "A structure is written as in `struct S { a: u32, b: f32 }`.";
    const Token& word = name(rule);
    Structure made{word.text, word.position};
    expect("{", rule);
    if (at("}")) unexpected("a member", rule);
    list("}", rule, [&] { made.members.push_back(typed_name(rule)); });
    return made;
  }

  Function function(std::vector<Attribute> given) {
    const Token& word = name(function_form);
    Function made{word.text, word.position, std::move(given)};
    expect("(", function_form);
    list(")", function_form, [&] { made.parameters.push_back(typed_name(function_form)); });
    if (accept("->")) {
      attributes();
      made.result = named();
    }
    made.body = block();
    return made;
  }

  // Statements.

  Statement open_block() {
    attributes();
    Statement made{Block, peek().position};
    expect("{", statement_form);
    while (!at("}") && !at("continuing") && peek().kind != Token::Kind::End) {
      if (!accept(";")) made.body.push_back(statement());
    }
    return made;
  }

  Statement block() {
    Statement made = open_block();
    expect("}", statement_form);
    return made;
  }

  Statement with_expression(Statement::Kind kind, Position position) {
    Statement made{kind, position};
    made.expressions.push_back(expression());
    return made;
  }

  /// What may also stand in the header of a `for`.
  Statement simple_statement() {
    const Position position = peek().position;
    if (at("let") || at("var") || at("const")) {
      Statement made{Declare, position};
      made.declared.push_back(declaration());
      return made;
    }
    if (accept("_")) {
      expect("=", statement_form);
      return with_expression(Evaluate, position);
    }
    if (!at_name() && !at("(") && !at("*") && !at("&")) unexpected("a statement", statement_form);
    Statement made{Assign, position};
    made.expressions.push_back(unary());
    made.text = peek().text;
    if (made.text.ends_with('=') && precedence_of(peek()) == 0) {
      take();
      made.expressions.push_back(expression());
    } else if (!accept("++") && !accept("--")) {
      if (made.expressions[0].kind != Expr::Kind::Call) unexpected("'='", statement_form);
      made.kind = Evaluate;
    }
    return made;
  }

  Statement if_statement(Position position) {
    Statement made{If, position};
    do {
      made.expressions.push_back(expression());
      made.body.push_back(block());
      if (!accept("else")) return made;
    } while (accept("if"));
    made.body.push_back(block());
    return made;
  }

  Statement switch_statement(Position position) {
    constexpr std::string_view rule =
        "A switch has clauses such as `case 1, 2: {}` and `default: {}`.";
    Statement made = with_expression(Switch, position);
    attributes();
    expect("{", rule);
    while (!accept("}")) {
      Statement clause{Case, peek().position};
      if (!at("default")) expect("case", rule);
      do {
        if (at(":") || at("{")) break;
        const Token& first = peek();
        clause.expressions.push_back(
            accept("default") ? Expr{Expr::Kind::Name, first.text, first.position, first.position}
                              : expression());
      } while (accept(","));
      accept(":");
      clause.body = block().body;
      made.body.push_back(std::move(clause));
    }
    return made;
  }

  Statement loop_statement(Position position) {
    Statement made{Loop, position};
    made.body.push_back(open_block());
    made.body.push_back(accept("continuing") ? block() : Statement{Block, position});
    expect("}", statement_form);
    return made;
  }

  /// `{ first; loop { if !test { break; } { body } continuing { step } } }`
  Statement counted_loop(Position position, bool is_for) {
    constexpr std::string_view rule = "A `for` is written as in `for (var i = 0; i < n; i++) {}`.";
    Statement outer{Block, position};
    Statement loop{Loop, position};
    loop.body.resize(2, Statement{Block, position});
    if (is_for) {
      expect("(", rule);
      if (!at(";")) outer.body.push_back(simple_statement());
      expect(";", rule);
    }
    if (!is_for || !at(";")) loop.body[0].body.push_back(with_expression(BreakUnless, position));
    if (is_for) {
      expect(";", rule);
      if (!at(")")) loop.body[1].body.push_back(simple_statement());
      expect(")", rule);
    }
    loop.body[0].body.push_back(block());
    outer.body.push_back(std::move(loop));
    return outer;
  }

  Statement statement() {
    const Deeper deeper(*this);
    attributes();
    const Position position = peek().position;
    if (at("{")) return block();
    if (accept("if")) return if_statement(position);
    if (accept("switch")) return switch_statement(position);
    if (accept("loop")) return loop_statement(position);
    if (at("for") || at("while")) return counted_loop(position, take().text == "for");
    Statement made{Discard, position};
    if (accept("break")) {
      made = accept("if") ? with_expression(BreakIf, position) : Statement{Break, position};
    } else if (accept("continue")) {
      made.kind = Continue;
    } else if (accept("return")) {
      made = at(";") ? Statement{Return, position} : with_expression(Return, position);
    } else if (accept("const_assert")) {
      made = with_expression(Assert, position);
    } else if (!accept("discard")) {
      made = simple_statement();
    }
    expect(";", statement_form);
    return made;
  }

  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace

Unit parse(std::string_view text) { return Parser(text).unit(); }

}  // namespace shoal::wgsl
