// What a test asks about its final states. Nothing here depends on the test's dialect.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "model/ir/value.hpp"

namespace shoal {

/// An index into Question::names, and so into a state.
struct NameId {
  std::uint32_t index = 0;
};

struct Name {
  std::string text;  // As a state prints it: "1:r0.x".
  bool is_signed = false;
};

enum class Comparison : std::uint8_t {
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  LessSigned,
  LessEqualSigned,
  GreaterSigned,
  GreaterEqualSigned,
};

/// A comparison as one primitive, perhaps with its sides swapped and its answer negated.
struct ComparisonPlan {
  Primitive primitive;
  bool swapped;
  bool negated;
};

ComparisonPlan plan(Comparison comparison);

struct Formula {
  enum class Kind : std::uint8_t {
    All,       // Of `parts`; true if there are none.
    Some,      // Of `parts`; false if there are none.
    Not,       // Of its one part.
    Compare,   // Its two sides.
    Defined,   // Its one side.
    Distinct,  // No two of its sides are equal.
  };
  using Side = std::variant<NameId, Word>;

  Kind kind = Kind::All;
  Comparison comparison = Comparison::Equal;
  std::vector<Side> sides{};
  std::vector<Formula> parts{};
};

/// A comparison with an undefined value can come out either way, so both can be set.
struct Truth {
  bool may_hold;
  bool may_fail;
};

Truth evaluate(const Formula& formula, std::span<const Value> state);

enum class Quantifier : std::uint8_t { Exists, NotExists, Forall };

struct Question {
  /// The first `listed` make up a state, in the order that it prints. The rest are those that only
  /// the filter uses.
  std::vector<Name> names;
  std::size_t listed = 0;
  std::optional<Formula> filter;
  Quantifier quantifier = Quantifier::Exists;
  Formula condition;
  std::string text;  // The condition with its quantifier, as the log prints it.

  /// Whether a state counts as meeting the condition. One that could go either way satisfies an
  /// `exists` and breaks a `forall`.
  [[nodiscard]] bool met_by(std::span<const Value> state) const;
  /// Makes the formulas use name `indices[i]` wherever they used name i.
  void renumber(std::span<const std::uint32_t> indices);
};

}  // namespace shoal
