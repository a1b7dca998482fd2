// The statements of HLSL, GLSL or WGSL, as far as their punctuation shows them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/ir/origin.hpp"

namespace shoal::edit {

/// From its first word to the `;` or the brace that ends it. The head of a branch or a loop is one,
/// together with its body if that has no braces.
struct Statement {
  std::size_t start = 0;
  std::size_t end = 0;
  std::size_t function = 0;  // Counted from 1. It is 0 outside them.
  bool is_loop = false;
  bool can_follow = false;  // Whether another statement can be put before it.
};

class Statements {
 public:
  explicit Statements(std::string_view text);

  /// The one that holds this place, or null.
  [[nodiscard]] const Statement* at(Origin origin) const;
  /// The first outside functions that has this name in it and starts with `prefix`, or null.
  [[nodiscard]] const Statement* declaration(std::string_view name, std::string_view prefix) const;
  /// Whether it names one of the functions that `other` defines.
  [[nodiscard]] bool calls(const Statement& statement, const Statements& other) const;
  [[nodiscard]] Origin origin_of(std::size_t offset) const;

 private:
  [[nodiscard]] std::string_view text_of(const Statement& statement) const;
  void add(std::size_t start, std::size_t end, std::size_t function);

  std::string bare_;  // With spaces for comments, strings and the preprocessor's lines.
  std::vector<std::size_t> lines_{0};
  std::vector<Statement> statements_;
  std::vector<std::string> functions_;
};

}  // namespace shoal::edit
