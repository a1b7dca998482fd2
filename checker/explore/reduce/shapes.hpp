// The question that commutation.hpp puts to Z3.
#pragma once

#include <array>
#include <set>
#include <tuple>
#include <vector>

#include "checker/support/budget.hpp"
#include "spec/primitive.hpp"

namespace shoal::explore {

/// An operation on some words, with each of its constants left open.
struct Shape {
  struct Node {
    enum class Kind : std::uint8_t { Input, Constant, Compute };

    Kind kind;
    std::array<std::uint32_t, 3>
        operands{};  // Earlier nodes, or the number of a word or a constant.
    Primitive primitive{};

    bool operator==(const Node&) const = default;
    bool operator<(const Node& other) const {
      return std::tie(kind, operands, primitive) <
             std::tie(other.kind, other.operands, other.primitive);
    }
  };

  std::vector<Node> nodes{};
  std::vector<std::uint32_t> results{};  // A node for each word.

  bool operator<(const Shape& other) const {
    return nodes != other.nodes ? nodes < other.nodes : results < other.results;
  }
};

struct ShapeFamily {
  Shape shape;
  std::set<std::vector<Word>> constants{};  // Of each operation.
};

/// Two families of which some operations share words.
struct Meeting {
  std::uint32_t first;
  std::uint32_t second;
  /// For each word of the second, its number among those of the first, or a higher one.
  std::vector<std::uint32_t> words;

  bool operator<(const Meeting& other) const {
    return std::tie(first, second, words) < std::tie(other.first, other.second, other.words);
  }
};

/// Whether the operations of each meeting commute: on all values, or on those up to `greatest` if
/// none can leave that range. Throws Undecided if Z3 is missing or gives up.
bool commute_in_z3(const std::vector<ShapeFamily>& families, const std::set<Meeting>& meetings,
                   Word greatest, const Budget& budget);

}  // namespace shoal::explore
