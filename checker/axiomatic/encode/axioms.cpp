#include "checker/axiomatic/encode/axioms.hpp"

namespace shoal::symbolic {
namespace {

using Kind = cat::Axiom::Kind;

/// The pairs whose presence breaks an `empty` or an `irreflexive`.
std::vector<Product> offenders(const cat::Axiom& axiom, Relations& relations) {
  std::vector<Product> pairs;
  relations.may(axiom.relation).for_each([&](EventId from, EventId to) {
    if (axiom.kind == Kind::Empty || from == to)
      pairs.push_back({relations.present(axiom.relation, from, to)});
  });
  return pairs;
}

/// Whether more than `limit` of the pairs are there.
Lit more_than(std::size_t limit, std::span<const Product> pairs, Circuit& circuit) {
  if (limit >= pairs.size()) return never;
  std::vector<Lit> exceeds(limit + 1, never);
  for (const auto [a, b] : pairs) {
    const Lit present = circuit.both(a, b);
    for (std::size_t k = limit + 1; k-- > 0;)
      exceeds[k] =
          circuit.either(exceeds[k], circuit.both(present, k == 0 ? always : exceeds[k - 1]));
  }
  return exceeds[limit];
}

Lit holds(const cat::Axiom& axiom, Relations& relations, Circuit& circuit) {
  Lit broken = never;
  if (axiom.kind == Kind::Acyclic) {
    broken = relations.cyclic(axiom.relation);
  } else {
    std::vector<Product> pairs = offenders(axiom, relations);
    broken = axiom.tolerance == 0 ? circuit.any(pairs) : more_than(axiom.tolerance, pairs, circuit);
  }
  return axiom.negated ? broken : ~broken;
}

}  // namespace

void add_axioms(const cat::Model& model, const Events& events, Relations& relations,
                Problem& problem) {
  for (const cat::Axiom& axiom : model.axioms) {
    if (axiom.is_flag) {
      problem.flags.push_back({axiom.name, holds(axiom, relations, problem.circuit)});
      if (axiom.kind != Kind::Empty) continue;
      relations.may(axiom.relation).for_each([&](EventId from, EventId to) {
        problem.flags.back().pairs.push_back(
            {from, to, relations.present(axiom.relation, from, to)});
      });
    } else if (axiom.negated || axiom.kind != Kind::Acyclic) {
      problem.clauses.add({holds(axiom, relations, problem.circuit)});
    } else {
      require_acyclic(
          relations.may(axiom.relation), events, problem,
          [&](EventId from, EventId to) { return relations.at(axiom.relation, from, to); });
    }
  }
}

}  // namespace shoal::symbolic
