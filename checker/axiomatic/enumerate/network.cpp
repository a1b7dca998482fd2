#include "checker/axiomatic/enumerate/network.hpp"

namespace shoal::enumerate {
namespace {

using symbolic::always;
using symbolic::Circuit;
using symbolic::never;

/// One pass over all constraints.
class Indexer {
 public:
  Indexer(Network& network, const std::vector<bool>& needed) : network_(network), needed_(needed) {}

  void run() {
    const symbolic::Problem& problem = network_.problem;
    network_.long_lits.clear();
    network_.long_starts.resize(1);
    next_variable_ = problem.circuit.size();
    problem.clauses.for_each([&](std::span<const Lit> clause) { add(clause); });
    for (std::uint32_t variable = 1; variable < problem.circuit.size(); ++variable) {
      if (problem.circuit.kind(variable) != Circuit::Kind::Input)
        add_gate(Lit::of(variable), problem.circuit.products(variable));
    }
    for (std::uint32_t graph = 0; graph < problem.acyclic.size(); ++graph) {
      for (const auto [from, to, present] : problem.acyclic[graph].edges) {
        network_.arcs.add(
            present, {graph, static_cast<std::uint16_t>(from), static_cast<std::uint16_t>(to)});
      }
    }
  }

 private:
  void add(Lit a, Lit b, Lit c) {
    if (a == always || b == always) return;
    network_.short_clauses.add(~a, {b, c});  // So a unit clause is looked at when `always` is set.
    network_.short_clauses.add(~b, {a, c});
    if (c != never) network_.short_clauses.add(~c, {a, b});
  }

  void add(std::span<const Lit> clause) {
    if (clause.size() <= 3) {
      const auto at = [&](std::size_t i) { return i < clause.size() ? clause[i] : never; };
      add(at(0), at(1), at(2));
      return;
    }
    const auto id = static_cast<std::uint32_t>(network_.long_starts.size() - 1);
    for (const Lit lit : clause) network_.long_clauses.add(~lit, id);
    network_.long_lits.insert(network_.long_lits.end(), clause.begin(), clause.end());
    network_.long_starts.push_back(static_cast<std::uint32_t>(network_.long_lits.size()));
  }

  void add_gate(Lit gate, std::span<const symbolic::Product> products) {
    if (needed_[gate.code]) {
      for (const auto [a, b] : products) add(gate, ~a, ~b);
    }
    if (!needed_[(~gate).code]) return;
    if (products.size() == 1) {
      add(~gate, products[0].a, never);
      add(~gate, products[0].b, never);
      return;
    }
    reasons_.assign(1, ~gate);
    for (const auto [a, b] : products) {
      reasons_.push_back(b == always ? a : Lit::of(next_variable_++));
      if (b == always) continue;
      add(~reasons_.back(), a, never);
      add(~reasons_.back(), b, never);
    }
    add(reasons_);
  }

  Network& network_;
  const std::vector<bool>& needed_;
  std::uint32_t next_variable_ = 0;
  std::vector<Lit> reasons_;
};

Graph index_graph(const symbolic::Digraph& digraph) {
  const std::size_t nodes = digraph.nodes;
  const std::size_t words = (nodes + 63) / 64;
  Graph graph{nodes, words, std::vector<Lit>(nodes * nodes),
              std::vector<std::uint64_t>(nodes * words)};
  for (const auto [from, to, present] : digraph.edges) {
    graph.edges[to * nodes + from] = present;
    graph.sources[to * words + from / 64] |= std::uint64_t{1} << from % 64;
  }
  return graph;
}

}  // namespace

Network::Network(const symbolic::Problem& given) : problem(given), variables(given.circuit.size()) {
  const Circuit& circuit = problem.circuit;
  const std::vector<bool> needed = needed_literals(problem);
  for (std::uint32_t variable = 1; variable < circuit.size(); ++variable) {
    const Lit lit = Lit::of(variable);
    if (circuit.kind(variable) == Circuit::Kind::Input) inputs.push_back(lit);
    if (!needed[(~lit).code]) continue;
    needs_evaluation = needs_evaluation || circuit.kind(variable) == Circuit::Kind::Recursive;
    const std::span<const symbolic::Product> products = circuit.products(variable);
    for (const symbolic::Product& product : products)
      variables += products.size() > 1 && product.b != always ? 1U : 0U;
  }
  for (const symbolic::Digraph& digraph : problem.acyclic) graphs.push_back(index_graph(digraph));

  short_clauses.resize(2 * std::size_t{variables});
  long_clauses.resize(2 * std::size_t{variables});
  arcs.resize(2 * std::size_t{variables});
  Indexer(*this, needed).run();
  short_clauses.allocate();
  long_clauses.allocate();
  arcs.allocate();
  Indexer(*this, needed).run();
}

}  // namespace shoal::enumerate
