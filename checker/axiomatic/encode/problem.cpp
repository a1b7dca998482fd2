#include "checker/axiomatic/encode/problem.hpp"

#include <algorithm>

namespace shoal::symbolic {

void Clauses::add(std::span<const Lit> clause) {
  if (std::find(clause.begin(), clause.end(), always) != clause.end()) return;
  for (const Lit lit : clause) {
    if (lit != never) lits_.push_back(lit);
  }
  lits_.push_back(never);
}

Lit Problem::link(Link link) {
  if (link.guard == never) return never;
  link.lit = circuit.input();
  clauses.add({~link.lit, link.guard});
  links.push_back(link);
  return link.lit;
}

Lit Problem::not_zero(TermId term, Lit guard, std::uint32_t depth) {
  if (const auto value = terms.value_of(term); value && value->defined())
    return constant(value->word() != 0);
  return link({Link::Kind::NotZero, never, guard, term, Terms::zero, depth});
}

Lit Problem::identical(TermId a, TermId b, Lit guard, std::uint32_t depth) {
  if (a == b || terms.differ(a, b)) return constant(a == b);
  return link({Link::Kind::Identical, never, guard, a, b, depth});
}

std::vector<Lit> Problem::assumable() const {
  std::vector<Lit> lits = {counts, cut, fault, race, hangs, meets, fails};
  for (const Flag& flag : flags) lits.push_back(flag.raised);
  return lits;
}

std::vector<bool> terms_behind(std::vector<TermId> fresh, const Problem& problem) {
  std::vector<bool> used(problem.terms.size());
  while (!fresh.empty()) {
    const TermId id = fresh.back();
    fresh.pop_back();
    if (used[id]) continue;
    used[id] = true;
    const Term& term = problem.terms[id];
    fresh.insert(fresh.end(), term.operands.begin(), term.operands.end());
    if (term.kind != Term::Kind::Read) continue;
    for (const auto& source : problem.readers[term.detail].sources) fresh.push_back(source.value);
  }
  return used;
}

std::vector<bool> needed_literals(const Problem& problem) {
  std::vector<bool> needed(2 * std::size_t{problem.circuit.size()});
  std::vector<Lit> fresh;
  const auto need = [&](Lit lit) {
    if (needed[lit.code]) return;
    needed[lit.code] = true;
    fresh.push_back(lit);
  };
  const auto need_exactly = [&](Lit lit) {
    need(lit);
    need(~lit);
  };

  problem.clauses.for_each([&](std::span<const Lit> clause) {
    for (const Lit lit : clause) need(~lit);
  });
  for (const Lit lit : problem.assumable()) need(~lit);
  for (const Digraph& graph : problem.acyclic) {
    for (const Digraph::Edge& edge : graph.edges) need(edge.present);
  }
  for (const Link& link : problem.links) need_exactly(link.guard);
  for (const Reader& reader : problem.readers) {
    need_exactly(reader.poisoned);
    for (const Reader::Source& source : reader.sources) {
      need_exactly(source.taken);
      need(source.available);
    }
  }
  for (TermId id = 0; id < problem.terms.size(); ++id) {
    if (problem.terms[id].kind == Term::Kind::Choice) need_exactly({problem.terms[id].detail});
  }

  while (!fresh.empty()) {
    const Lit lit = fresh.back();
    fresh.pop_back();
    for (const auto [a, b] : problem.circuit.products(lit.variable())) {
      need(lit.negated() ? ~a : a);
      need(lit.negated() ? ~b : b);
    }
  }
  return needed;
}

}  // namespace shoal::symbolic
