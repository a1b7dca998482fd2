// A test as the grammar sees it: its shape, with no meaning given to any word yet.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "model/support/diagnostic.hpp"

namespace shoal::syntax {

/// A piece of a Source's text. It is empty where something optional was left out.
struct Token {
  std::string_view text;
  Position position;

  explicit operator bool() const { return !text.empty(); }
};

struct Operand;

/// `[3]`, `[r0.x + 3]` or the range `[3:last]`
struct Subscript {
  std::vector<Operand> terms;
  Token last;
};

/// `-|cb0[r0.x + 1].xy|`, `l(1, 2, 3, 4)`, `r0.x {min16f}`, `space=1` or `16`
struct Operand {
  Token minus;
  Token absolute;
  Token name;
  std::vector<Token> values;
  std::vector<Subscript> subscripts;
  Token components;
  Token setting;
  std::vector<Token> tags;
};

/// `(uint,uint,uint,uint)` or `(structured_buffer, stride=4)`
struct Annotation {
  Token open;
  std::vector<Token> items;
};

/// An instruction, a declaration or a profile. An empty cell has no mnemonic.
struct Statement {
  Token mnemonic;
  std::vector<Annotation> annotations;
  Token suffix;  // The end of the mnemonic, where it stands after the annotations.
  Token precise;
  Token precise_components;
  Token message;  // With its quotes.
  std::vector<Operand> operands;
  std::vector<Token> rows;  // The numbers of `{ { 1, 0, 0, 0}, { 0, 1, 0, 0} }`.
};

/// `1:r0.x`, `u0[1][4]`, `u0.counter` or `-7`
struct Term {
  Token owner;
  Token head;
  std::vector<Token> subscripts;
  Token member;
};

/// `value` or `count x value`
struct Run {
  Token count;
  Token value;
};

/// `[1, 2, 14 x 0]`
struct List {
  Token open;
  std::vector<Run> runs;
};

/// `file "values.bin"`
struct File {
  Token keyword;
  Token path;
};

/// `3, 2`
struct Numbers {
  Token first;
  std::vector<Token> rest;
};

struct Assignment {
  Term target;
  std::variant<List, File, Numbers> value;
};

using Setting = std::variant<Statement, Assignment>;

/// `@group 1` or `@helper`
struct Mark {
  Token name;
  Token number;
};

struct Head {
  Token name;
  std::vector<Mark> marks;
};

struct Row {
  std::vector<Statement> cells;
  Token end;
};

struct Table {
  std::vector<Head> heads;
  std::vector<Row> rows;
};

using Listing = std::vector<Statement>;

/// `dispatch 4, 1, 1 { ... }` or `dispatch 4, 1, 1 "scan.asm"`
struct Dispatch {
  Token keyword;
  std::vector<Token> groups;
  std::variant<Token, Listing> shader;
};

struct Comparison {
  Term left;
  Token relation;
  std::variant<Term, List> right;
};

/// `defined(...)` or `distinct(...)`
struct Call {
  Token function;
  std::vector<Term> arguments;
};

struct Formula;

/// `true` is an And of nothing, and `false` an Or of nothing.
struct Connective {
  /// From the loosest to the tightest.
  enum class Kind : std::uint8_t { Or, And, Implies, Not };

  Kind kind = Kind::And;
  std::vector<Formula> parts;
};

struct Formula {
  std::variant<Connective, Comparison, Call> node;
};

struct Question {
  std::vector<Term> locations;
  std::optional<Formula> filter;
  Token negation;
  Token quantifier;
  Formula condition;
};

struct Test {
  Token name;
  Token description;
  std::vector<Setting> settings;
  std::variant<Dispatch, Table> program;
  Question question;
};

}  // namespace shoal::syntax
