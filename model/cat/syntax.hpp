// A file in the cat language, as written.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "model/cat/model.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal::cat {

struct Binding;

/// What a function takes: one value, or a tuple of as many as there are names.
using Parameters = std::vector<std::string>;

struct Expression {
  enum class Kind : std::uint8_t {
    Name,
    Nothing,     // 0 and {}
    Everything,  // _
    Tuple,
    Union,  // Of two operands or more, from the left, as are the next four.
    Sequence,
    Difference,
    Intersection,
    Product,
    Complement,  // Of one operand, as are the next five.
    Inverse,
    Plus,
    Star,
    Optional,
    Identity,  // [S]
    Call,      // The function, then each argument in turn.
    Function,  // Its one operand is the body.
    Let,       // Likewise.
    LetRec,
    Try,  // The first operand, or the second if the first uses a name that is not bound.
  };

  Kind kind = Kind::Nothing;
  Position position{};
  std::string name;
  std::vector<Expression> operands;
  std::vector<Parameters> parameters;  // Of a Function, in the order that it takes them.
  std::vector<Binding> bindings;       // Of a Let or LetRec.
};

struct Binding {
  std::string name;
  Position position{};
  Expression value{};
};

struct Definition {
  bool recursive = false;
  std::vector<Binding> bindings{};
};

struct Check {
  Axiom::Kind kind = Axiom::Kind::Empty;
  bool negated = false;
  bool is_flag = false;
  Expression subject{};
  std::string name{};  // Empty if it has no `as`.
};

struct Include {
  std::string file;
};

struct Statement;

struct Procedure {
  std::string name{};
  Parameters parameters{};
  std::vector<Statement> body;
};

struct ProcedureCall {
  Expression procedure{};
  Expression argument{};
  std::string name{};  // For the axioms that it makes. Empty if it has no `as`.
};

struct Statement {
  std::variant<Definition, Check, Include, Procedure, ProcedureCall> content{};
  SourcePtr source{};
  Position position{};
  /// Its names are worked out only where they are used, so a model that uses none has no node for
  /// them.
  bool is_lazy = false;
};

}  // namespace shoal::cat
