// Terms over unknown words, each with an interval that holds its value. Intervals go up and down
// the terms until they are stable, as in HC4 (Benhamou, Goualard, Granvilliers and Puget, 1999).
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "model/ir/value.hpp"

namespace shoal::judging {

struct Range {
  Word low = 0;
  Word high = all_ones;

  static Range of(Word word) { return {word, word}; }
  [[nodiscard]] bool is_single() const { return low == high; }
  [[nodiscard]] bool has(Word word) const { return low <= word && word <= high; }
  bool operator==(const Range&) const = default;
};

inline constexpr Range truth{1, all_ones};
inline constexpr Range falsehood{0, 0};

/// A word, a value that may be undefined, or a node of `Ranges`.
struct Form {
  Word word = 0;
  std::uint32_t node = 0;

  static Form undefined() { return {0, 1}; }
  [[nodiscard]] bool is_word() const { return node == 0; }
  [[nodiscard]] bool is_undefined() const { return node == 1; }
  auto operator<=>(const Form&) const = default;
};

/// The words that leave `rest` when divided by `modulus`. With a modulus of 0, only `rest`.
struct Residue {
  Word modulus = 1;
  Word rest = 0;

  [[nodiscard]] bool has(Word word) const {
    return modulus == 0 ? word == rest : word % modulus == rest % modulus;
  }
};

/// `scale * core + offset`, which does not wrap. The scale is not 0.
struct Affine {
  Form core;
  Word scale = 1;
  Word offset = 0;
};

class Ranges {
 public:
  struct Node {
    std::array<Form, 3> operands{};
    Range range{};
    std::uint32_t owner = 0;
    std::optional<Primitive> primitive{};  // None for an unknown.
  };

  Form unknown();
  Form compute(Primitive primitive, Form a, Form b, Form c = {});
  /// Not zero if neither is.
  Form both(Form a, Form b) { return compute(Primitive::Select, a, b); }

  [[nodiscard]] Range operator[](Form form) const {
    return form.is_word() ? Range::of(form.word) : nodes_[form.node].range;
  }
  [[nodiscard]] bool is_sure(Form test) const { return (*this)[test].low != 0; }
  [[nodiscard]] bool is_possible(Form test) const { return (*this)[test].high != 0; }
  /// The operands of a term, if it has this primitive.
  [[nodiscard]] const std::array<Form, 3>* match(Form form, Primitive primitive) const {
    const Node& node = nodes_[form.node];
    return node.primitive == primitive ? &node.operands : nullptr;
  }
  /// A test without its negations, and whether it has the sense of the given one.
  [[nodiscard]] std::pair<Form, bool> literal(Form test) const;
  /// The value of a term whose only open part is `unknown`.
  [[nodiscard]] std::optional<Word> evaluate(Form form, Form unknown, Word value) const;
  [[nodiscard]] Residue residue(Form form) const { return residue(form, max_depth); }
  [[nodiscard]] Affine affine(Form form, int depth = max_depth) const;

  /// Gives false, and changes nothing, if no value would be left.
  bool narrow(Form form, Range range);
  /// One pass down and one up. Gives the owner of a term for which no value is left, if any.
  std::optional<std::uint32_t> propagate();
  /// The pass up alone, from this node on.
  std::optional<std::uint32_t> refresh(std::uint32_t first);
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(nodes_.size()); }

  std::uint32_t owner = 0;  // Of the nodes that are made from now on.
  bool has_changed = false;

 private:
  static constexpr int max_depth = 8;

  [[nodiscard]] Range forward(const Node& node) const;
  bool backward(const Node& node);
  bool undo_arithmetic(const Node& node);
  bool undo_less(Form a, Form b, bool holds);
  bool exclude(Form form, Range other);
  [[nodiscard]] bool is_mask(Form form) const;
  [[nodiscard]] Residue residue(Form form, int depth) const;

  std::vector<Node> nodes_{2};  // Operands come before their uses.
};

}  // namespace shoal::judging
