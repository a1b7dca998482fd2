// A relation whose pairs may or may not be there. The literal of a pair says whether it is, given
// that both its events happen; so `po` needs no literal at all, even across branches.
#pragma once

#include <vector>

#include "checker/axiomatic/encode/events.hpp"
#include "model/cat/relation.hpp"

namespace shoal::symbolic {

/// What is known of a relation before any choice is made.
struct Bounds {
  cat::Relation may;
  cat::Relation must;
};

class Edges {
 public:
  explicit Edges(std::size_t events) : bounds_{cat::Relation(events), cat::Relation(events)} {}

  void add(EventId from, EventId to, Lit when = always) {
    if (when == never) return;
    bounds_.may.add(from, to);
    if (when == always) {
      bounds_.must.add(from, to);
      return;
    }
    lits_.resize(size() * size());
    lits_[from * size() + to] = when;
  }

  [[nodiscard]] Lit at(EventId from, EventId to) const {
    if (!bounds_.may.has(from, to)) return never;
    return bounds_.must.has(from, to) ? always : lits_[from * size() + to];
  }

  [[nodiscard]] const Bounds& bounds() const { return bounds_; }

 private:
  [[nodiscard]] std::size_t size() const { return bounds_.may.events(); }

  Bounds bounds_;
  std::vector<Lit> lits_;
};

/// One for each BaseRelation.
class BaseEdges {
 public:
  explicit BaseEdges(std::size_t events) : edges_(relation_names.size(), Edges(events)) {}

  Edges& operator[](BaseRelation name) { return edges_[static_cast<std::size_t>(name)]; }
  const Edges& operator[](BaseRelation name) const {
    return edges_[static_cast<std::size_t>(name)];
  }

 private:
  std::vector<Edges> edges_;
};

/// Requires that the pairs of `may` for which `present` gives a true literal have no cycle.
template <class Present>
void require_acyclic(const cat::Relation& may, const Events& events, Problem& problem,
                     Present present) {
  const cat::Relation reach = may.closure();
  Digraph graph;
  std::vector<std::uint32_t> node(may.events());
  for (std::size_t event = 0; event < node.size(); ++event) {
    if (reach.has(event, event)) node[event] = graph.nodes++;
  }
  may.for_each([&](EventId from, EventId to) {
    if (!reach.has(to, from)) return;
    // Each event of a cycle starts one of its edges, so one end is enough to test.
    const Lit lit = problem.circuit.both(present(from, to), events.list[from].happens);
    if (lit != never) graph.edges.push_back({node[from], node[to], lit});
  });
  if (!graph.edges.empty()) problem.acyclic.push_back(std::move(graph));
}

}  // namespace shoal::symbolic
