#include "checker/axiomatic/encode/circuit.hpp"

#include <algorithm>
#include <array>

#include "checker/support/budget.hpp"
#include "model/support/invariant.hpp"

namespace shoal::symbolic {
namespace {

/// Keeps a solver's clauses to a few hundred megabytes.
constexpr std::size_t max_products = 8'000'000;

/// With the larger literal first, so that a constant is always `b`.
Product simplified(Product product) {
  auto [a, b] = product;
  if (a < b) std::swap(a, b);
  if (b == never || a == ~b) return {never};
  return {a, a == b ? always : b};
}

}  // namespace

Lit Circuit::add(Kind kind) {
  variables_.push_back({kind});
  return Lit::of(size() - 1);
}

void Circuit::define(Lit recursive, Lit value) {
  SHOAL_ASSERT(!recursive.negated() && kind(recursive.variable()) == Kind::Recursive);
  variables_[recursive.variable()] = {Kind::Recursive, static_cast<std::uint32_t>(products_.size()),
                                      1};
  products_.push_back({value});
}

Lit Circuit::gate(std::span<const Product> wanted) {
  std::uint64_t hash = 0;
  for (const auto [a, b] : wanted) hash = mix(hash, std::uint64_t{a.code} << 32 | b.code);
  const auto matches = [&](std::uint32_t variable) {
    const std::span<const Product> found = products(variable);
    return std::equal(wanted.begin(), wanted.end(), found.begin(), found.end());
  };
  if (const auto found = gates_.find(hash, matches)) return Lit::of(*found);
  if (products_.size() > max_products)
    throw OutOfReach("the test has too many possible edges to search");
  gates_.add(hash, size());
  variables_.push_back({Kind::Gate, static_cast<std::uint32_t>(products_.size()),
                        static_cast<std::uint32_t>(wanted.size())});
  products_.insert(products_.end(), wanted.begin(), wanted.end());
  return Lit::of(size() - 1);
}

const Product* Circuit::as_product(Lit lit) const {
  const Variable& variable = variables_[lit.variable()];
  return !lit.negated() && variable.kind == Kind::Gate && variable.count == 1
             ? &products_[variable.first]
             : nullptr;
}

Lit Circuit::both(Lit a, Lit b) {
  const Product product = simplified({a, b});
  return product.b == always ? product.a : gate({&product, 1});
}

Lit Circuit::either(Lit a, Lit b) {
  if (a < b) std::swap(a, b);
  if (b == always || a == ~b) return always;
  if (b == never || a == b) return a;
  // The two sides of a branch rejoin: (g and c) or (g and not c) is g.
  const Product* left = as_product(a);
  const Product* right = as_product(b);
  if (left != nullptr && right != nullptr) {
    if (left->b == right->b && left->a == ~right->a) return left->b;
    if (left->a == right->a && left->b == ~right->b) return left->a;
  }
  const std::array<Product, 2> products{{{a}, {b}}};
  return gate(products);
}

Lit Circuit::any(std::span<Product> products) {
  std::size_t kept = 0;
  for (const Product& given : products) {
    const Product product = simplified(given);
    if (product.a == always) return always;
    if (product.a != never && (kept == 0 || product != products[kept - 1]))
      products[kept++] = product;
  }
  if (kept == 0) return never;
  return kept == 1 && products[0].b == always ? products[0].a : gate({products.data(), kept});
}

std::vector<bool> Circuit::recursive_cone() const {
  std::vector<bool> cone(size());
  for (std::uint32_t variable = 0; variable < size(); ++variable) {
    bool inside = kind(variable) == Kind::Recursive;
    for (const auto [a, b] : products(variable))
      inside = inside || cone[a.variable()] || cone[b.variable()];
    cone[variable] = inside;
  }
  return cone;
}

// No cycle passes through a negation. So each round takes the least solution with negations read
// from the round before, and fixes one more layer of them.
void Circuit::evaluate(std::vector<bool>& values) const {
  const std::vector<bool> cone = recursive_cone();
  std::vector<bool> before;
  const auto holds = [&](Lit lit) -> bool {
    if (!lit.negated()) return values[lit.variable()];
    return !(cone[lit.variable()] ? before : values)[lit.variable()];
  };
  do {
    before = values;
    for (std::uint32_t variable = 0; variable < size(); ++variable) {
      if (kind(variable) != Kind::Input) values[variable] = false;
    }
    for (bool grew = true; grew;) {
      grew = false;
      for (std::uint32_t variable = 0; variable < size(); ++variable) {
        if (values[variable]) continue;
        for (const auto [a, b] : products(variable)) {
          if (holds(a) && holds(b)) values[variable] = grew = true;
        }
      }
    }
  } while (values != before);
}

}  // namespace shoal::symbolic
