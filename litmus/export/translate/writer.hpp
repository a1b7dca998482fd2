// Statements and expressions in the syntax that GLSL and HLSL share. Every value is a uint.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "spec/expression.hpp"

namespace shoal::translation {

using spec::Expression;

class Writer final : public spec::Builder {
 public:
  Expression build(Primitive primitive, Expression a, Expression b, Expression c) override;

  /// An expression that has no effect, and needs no brackets.
  Expression term(std::string text);
  /// Evaluates `text` here, into a new variable.
  Expression keep(std::string_view text);

  [[nodiscard]] std::string text(Expression value) const;
  /// As a bool, which is true if the value is not zero.
  [[nodiscard]] std::string condition(Expression value) const;

  void line(std::string_view text);
  /// A statement that runs if `test` is not zero.
  void line_if(Expression test, std::string_view text);
  void open(std::string_view head);
  void close();

  [[nodiscard]] const std::string& lines() const { return lines_; }

 private:
  struct Term {
    std::string text;
    std::string condition;  // If it is a comparison.
  };

  Expression comparison(const std::string& condition);

  std::vector<Term> terms_;
  std::string lines_;
  std::size_t depth_ = 0;
  std::size_t variables_ = 0;
};

}  // namespace shoal::translation
