#include "checker/axiomatic/encode/relations.hpp"

#include <algorithm>

namespace shoal::symbolic {
namespace {

using cat::Operator;

constexpr std::size_t stages = 3;

}  // namespace

Relations::Relations(const cat::Model& model, std::span<const cat::NodeId> roots,
                     const Events& events, const BaseEdges& base, const Budget& budget,
                     Circuit& circuit)
    : model_(model),
      events_(events.list),
      base_(base),
      budget_(budget),
      circuit_(circuit),
      bounds_(bound_relations(model, roots, events, base, budget)),
      memos_(model.nodes.size()) {}

Lit Relations::at(cat::NodeId node, EventId from, EventId to) {
  const Bounds& bounds = bounds_[node];
  if (!bounds.may.has(from, to)) return never;
  if (bounds.must.has(from, to)) return always;
  const cat::Node& made = model_.nodes[node];
  if (made.op == Operator::Base) return base_[static_cast<BaseRelation>(made.a)].at(from, to);
  if (made.op == Operator::Inverse) return at(made.a, to, from);
  if (made.op == Operator::Closure)
    return path({made.a, bounds, memos_[node]}, from, to, stages - 1);
  memos_[node].resize(events_.size() * events_.size());
  std::optional<Lit>& known = memos_[node][from * events_.size() + to];
  if (!known) known = build(node, from, to);
  return *known;
}

Lit Relations::present(cat::NodeId node, EventId from, EventId to) {
  return circuit_.both(at(node, from, to),
                       circuit_.both(events_[from].happens, events_[to].happens));
}

Lit Relations::build(cat::NodeId id, EventId from, EventId to) {
  const cat::Node& node = model_.nodes[id];
  switch (node.op) {
    case Operator::Sequence: return sequence(node, from, to);
    case Operator::Complement: return ~at(node.a, from, to);
    case Operator::Domain: return has_partner(node.a, from, true);
    case Operator::Range: return has_partner(node.a, from, false);
    case Operator::Recursive: undefined_.push_back({id, from, to}); return circuit_.recursive();
    default: break;
  }
  const bool is_product = node.op == Operator::Product;
  const Lit a = at(node.a, from, is_product ? from : to);
  const Lit b = at(node.b, is_product ? to : from, to);
  if (node.op == Operator::Union) return circuit_.either(a, b);
  return circuit_.both(a, node.op == Operator::Difference ? ~b : b);
}

void Relations::add_hop(Lit first, EventId via, Lit second, EventId from, EventId to) {
  const Lit happens = events_[via].happens;
  if (happens != events_[from].happens && happens != events_[to].happens) {
    Lit& side = second == always ? second : first;
    side = circuit_.both(side, happens);
  }
  products_.push_back({first, second});
}

Lit Relations::any_since(std::size_t mark) {
  if (++gates_ % 1024 == 0) budget_.check();
  const Lit lit = circuit_.any(std::span(products_).subspan(mark));
  products_.resize(mark);
  return lit;
}

Lit Relations::sequence(const cat::Node& node, EventId from, EventId to) {
  const std::size_t mark = products_.size();
  may(node.a).for_each_from(from, [&](EventId via) {
    if (!may(node.b).has(via, to)) return;
    const Lit first = at(node.a, from, via);
    add_hop(first, via, at(node.b, via, to), from, to);
  });
  return any_since(mark);
}

Lit Relations::has_partner(cat::NodeId node, EventId event, bool outgoing) {
  const std::size_t mark = products_.size();
  for (EventId other = 0; other < events_.size(); ++other) {
    add_hop(outgoing ? at(node, event, other) : at(node, other, event), other, always, event,
            event);
  }
  return any_since(mark);
}

// Warshall's algorithm, which has no cycle of gates. It uses the entry for a pair at three stages
// only: with the events between taken from below the smaller of the two, from below the larger,
// and from all. So three gates a pair are enough.
Lit Relations::path(const Paths& paths, EventId from, EventId to, std::size_t stage) {
  if (paths.closure.must.has(from, to)) return always;
  const std::size_t size = events_.size();
  paths.memo.resize(stages * size * size);
  std::optional<Lit>& known = paths.memo[(from * size + to) * stages + stage];
  if (known) return *known;

  const std::array<std::size_t, stages + 1> ends = {0, std::min(from, to), std::max(from, to),
                                                    size};
  const std::size_t mark = products_.size();
  const Lit so_far = stage == 0 ? at(paths.node, from, to) : path(paths, from, to, stage - 1);
  products_.push_back({so_far});
  paths.closure.may.for_each_from(from, [&](EventId via) {
    if (via < ends[stage] || via >= ends[stage + 1] || via == from || via == to ||
        !paths.closure.may.has(via, to))
      return;
    const Lit first = path(paths, from, via, via < from ? 0 : 1);
    if (first != never) add_hop(first, via, path(paths, via, to, via < to ? 0 : 1), from, to);
  });
  known = any_since(mark);
  return *known;
}

Lit Relations::cyclic(cat::NodeId node) {
  const Bounds closure{may(node).closure(), cat::Relation(events_.size())};
  Memo memo;
  std::vector<Product> cycles;
  for (EventId event = 0; event < events_.size(); ++event) {
    if (closure.may.has(event, event))
      cycles.push_back({path({node, closure, memo}, event, event, 0), events_[event].happens});
  }
  return circuit_.any(cycles);
}

void Relations::finish() {
  while (!undefined_.empty()) {
    const auto [node, from, to] = undefined_.back();
    undefined_.pop_back();
    const Lit placeholder = at(node, from, to);
    circuit_.define(placeholder, at(model_.nodes[node].a, from, to));
  }
}

}  // namespace shoal::symbolic
