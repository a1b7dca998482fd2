// Lowers a model's relations to gates, one pair at a time and only on demand, so that the circuit
// holds just the edges that some axiom can see.
//
// The pairs that are asked for are the active sets of Gavrilenko et al. (CAV 2019).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "checker/axiomatic/encode/bounds.hpp"
#include "checker/support/budget.hpp"

namespace shoal::symbolic {

class Relations {
 public:
  /// Only `roots`, and what they are made of, may be asked for.
  Relations(const cat::Model& model, std::span<const cat::NodeId> roots, const Events& events,
            const BaseEdges& base, const Budget& budget, Circuit& circuit);

  [[nodiscard]] const cat::Relation& may(cat::NodeId node) const { return bounds_[node].may; }

  /// Whether a pair is in a relation, given that both events happen.
  Lit at(cat::NodeId node, EventId from, EventId to);

  /// Whether a pair is in a relation and both events happen.
  Lit present(cat::NodeId node, EventId from, EventId to);

  /// Whether a relation has a cycle.
  Lit cyclic(cat::NodeId node);

  /// Defines each pair of a `let rec` that has been asked for. It must be called last.
  void finish();

 private:
  struct Pair {
    cat::NodeId node;
    EventId from;
    EventId to;
  };

  /// The literals made so far for the pairs of one relation.
  using Memo = std::vector<std::optional<Lit>>;

  /// The paths of `node`, in three stages: see `path`.
  struct Paths {
    cat::NodeId node;
    const Bounds& closure;
    Memo& memo;
  };

  Lit build(cat::NodeId id, EventId from, EventId to);
  Lit sequence(const cat::Node& node, EventId from, EventId to);
  Lit has_partner(cat::NodeId node, EventId event, bool outgoing);
  Lit path(const Paths& paths, EventId from, EventId to, std::size_t stage);
  void add_hop(Lit first, EventId via, Lit second, EventId from, EventId to);
  Lit any_since(std::size_t mark);

  const cat::Model& model_;
  const std::vector<Event>& events_;
  const BaseEdges& base_;
  const Budget& budget_;
  Circuit& circuit_;
  std::vector<Bounds> bounds_;
  std::vector<Memo> memos_;
  std::vector<Pair> undefined_;    // Pairs of Recursive nodes.
  std::vector<Product> products_;  // A stack, shared by the gates under construction.
  std::size_t gates_ = 0;
};

}  // namespace shoal::symbolic
