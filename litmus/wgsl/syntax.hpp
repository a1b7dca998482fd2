// A WGSL module as written. Its names are views of the source's text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "model/support/diagnostic.hpp"

namespace shoal::wgsl {

/// Of statements in statements, and of parentheses and brackets. The language promises 127 braces.
inline constexpr std::size_t max_nesting = 128;
/// Of an expression's tree, in which `a + b + c` has two levels.
inline constexpr std::size_t max_expression_height = 512;

/// Types are expressions too.
struct Expr {
  enum class Kind : std::uint8_t {
    Number,
    Name,  // With its template list as `operands`.
    Call,  // The first operand is the Name.
    Index,
    Member,  // `text` is what follows the dot.
    Unary,   // `text` is the operator, as for the next.
    Binary,
  };

  Kind kind = Kind::Name;
  std::string_view text{};
  Position position{};  // Where it starts.
  Position own{};       // Where `text` stands.
  std::vector<Expr> operands{};
  std::size_t height = 1;
};

struct Attribute {
  std::string_view name{};
  Position position{};
  std::vector<Expr> arguments{};
};

/// Whatever has a name and may have a type: a value, a variable, a parameter or a member.
struct Binding {
  std::string_view keyword{};  // "const", "override", "let", "var", "alias" or nothing.
  std::string_view name{};
  Position position{};
  std::vector<Attribute> attributes{};
  std::vector<Expr> qualifiers{};  // The address space and the access mode of a `var`.
  std::optional<Expr> type{};
  std::optional<Expr> value{};
};

struct Statement {
  enum class Kind : std::uint8_t {
    Block,
    Declare,
    Assign,    // The target and the value. `text` is the operator; "++" and "--" have no value.
    Evaluate,  // A call, or `_ = e`.
    Assert,
    If,      // Conditions, each with its block, and perhaps one more block.
    Switch,  // The selector, and a Case for each clause.
    Case,    // Its selectors, among which `default` is a Name, and its statements.
    Loop,    // Its body and its continuing block, which are in one scope. `for` and `while` too.
    Break,
    BreakIf,
    BreakUnless,  // The test of a `for` or a `while`.
    Continue,
    Return,
    Discard,
  };

  Kind kind = Kind::Block;
  Position position{};
  std::string_view text{};
  std::vector<Expr> expressions{};
  std::vector<Statement> body{};
  std::vector<Binding> declared{};  // One, for a Declare.
};

struct Structure {
  std::string_view name{};
  Position position{};
  std::vector<Binding> members{};
};

struct Function {
  std::string_view name{};
  Position position{};
  std::vector<Attribute> attributes{};
  std::vector<Binding> parameters{};
  std::optional<Expr> result{};
  Statement body{};
};

struct Unit {
  std::vector<Binding> bindings{};
  std::vector<Structure> structures{};
  std::vector<Function> functions{};
  std::vector<Expr> assertions{};
};

/// Throws Refusal.
Unit parse(std::string_view text);

inline const Attribute* find_attribute(const std::vector<Attribute>& all, std::string_view name) {
  for (const Attribute& attribute : all) {
    if (attribute.name == name) return &attribute;
  }
  return nullptr;
}

}  // namespace shoal::wgsl
