// A memory model with its names, functions and includes resolved: a graph of relational operators,
// and the axioms on it.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/ir/tags.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal::cat {

using NodeId = std::uint32_t;

/// A set of events is held as the identity relation on it, so `[S]` needs no node of its own, and
/// the complement of a set is `id \ S`.
enum class Operator : std::uint8_t {
  Empty,
  Set,    // `a` is a Tag.
  Base,   // `a` is a BaseRelation.
  Union,  // Of a and b, as are the next four.
  Intersection,
  Difference,
  Sequence,
  Product,
  Complement,  // Of a, as are the next four.
  Inverse,
  Closure,  // a+. Both a* and a? are spelled with Union and `id`.
  Domain,
  Range,
  Recursive,  // A name bound by `let rec`: the least solution of `this = a`.
};

/// Operands come before the node that uses them, except that of a Recursive. Equal expressions
/// share one node.
struct Node {
  Operator op = Operator::Empty;
  NodeId a = 0;
  NodeId b = 0;
};

/// The nodes [first, last] that one outermost `let rec` made. It starts with its Recursive nodes,
/// and no Recursive of it reaches its own definition through a Complement or the right side of a
/// Difference.
struct Recursion {
  NodeId first = 0;
  NodeId last = 0;
  SourcePtr source{};
  Position position{};
};

struct Axiom {
  enum class Kind : std::uint8_t { Acyclic, Irreflexive, Empty };

  Kind kind = Kind::Empty;
  bool negated = false;
  bool is_flag = false;  // A flag forbids nothing: it is raised where its test holds.
  NodeId relation = 0;
  std::string name;
  SourcePtr source;
  Position position;
  std::uint32_t tolerance = 0;  // An Empty holds with up to this many pairs.
};

struct Model {
  std::string name;
  std::vector<Node> nodes;
  std::vector<Recursion> recursions;  // In order of their nodes.
  std::vector<Axiom> axioms;
  std::map<std::string, NodeId, std::less<>>
      names;  // Each top-level set or relation, as last bound.

  [[nodiscard]] std::optional<NodeId> find(std::string_view wanted) const {
    const auto found = names.find(wanted);
    return found == names.end() ? std::nullopt : std::optional(found->second);
  }
};

}  // namespace shoal::cat
