// A Boolean circuit over the choices that make up an execution. Each gate is an OR of two-input
// ANDs, because that is the shape of one entry of a composition of relations.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "checker/support/hash_index.hpp"

namespace shoal::symbolic {

/// A variable of the circuit, or its negation. Variable 0 is the constant false.
struct Lit {
  std::uint32_t code = 0;

  static constexpr Lit of(std::uint32_t variable) { return {2 * variable}; }
  [[nodiscard]] constexpr std::uint32_t variable() const { return code / 2; }
  [[nodiscard]] constexpr bool negated() const { return code % 2 != 0; }
  [[nodiscard]] constexpr bool is_constant() const { return code < 2; }
  constexpr Lit operator~() const { return {code ^ 1}; }
  constexpr auto operator<=>(const Lit&) const = default;
};

inline constexpr Lit never{0};
inline constexpr Lit always{1};

constexpr Lit constant(bool value) { return value ? always : never; }

struct Product {
  Lit a;
  Lit b = always;

  bool operator==(const Product&) const = default;
};

class Circuit {
 public:
  enum class Kind : std::uint8_t {
    Input,
    Gate,       // Its operands come before it.
    Recursive,  // Its operands may come after it, and it has the least value that fits.
  };

  Lit input() { return add(Kind::Input); }
  Lit recursive() { return add(Kind::Recursive); }
  void define(Lit recursive, Lit value);

  Lit both(Lit a, Lit b);
  Lit either(Lit a, Lit b);
  /// Uses up `products`.
  Lit any(std::span<Product> products);

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(variables_.size()); }
  [[nodiscard]] Kind kind(std::uint32_t variable) const { return variables_[variable].kind; }
  [[nodiscard]] std::span<const Product> products(std::uint32_t variable) const {
    return {products_.data() + variables_[variable].first, variables_[variable].count};
  }

  /// Which variables are Recursive or depend on one.
  [[nodiscard]] std::vector<bool> recursive_cone() const;

  /// Given the value of each input, sets that of every other variable.
  void evaluate(std::vector<bool>& values) const;

 private:
  struct Variable {
    Kind kind = Kind::Gate;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };

  Lit add(Kind kind);
  Lit gate(std::span<const Product> wanted);
  [[nodiscard]] const Product* as_product(Lit lit) const;

  std::vector<Variable> variables_{1};
  std::vector<Product> products_;
  HashIndex gates_;
};

}  // namespace shoal::symbolic
