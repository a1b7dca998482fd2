#include "checker/axiomatic/encode/bounds.hpp"

#include <fmt/core.h>

namespace shoal::symbolic {
namespace {

using cat::Operator;
using cat::Relation;

/// One step a round along a chain of all the events that a test may have takes 1,024.
constexpr unsigned max_rounds = 4096;

std::vector<bool> reachable(const cat::Model& model, std::span<const cat::NodeId> roots) {
  std::vector<bool> seen(model.nodes.size());
  std::vector<cat::NodeId> fresh(roots.begin(), roots.end());
  while (!fresh.empty()) {
    const cat::NodeId id = fresh.back();
    fresh.pop_back();
    if (seen[id]) continue;
    seen[id] = true;
    const cat::Node& node = model.nodes[id];
    if (node.op >= Operator::Union) fresh.push_back(node.a);
    if (node.op >= Operator::Union && node.op <= Operator::Product) fresh.push_back(node.b);
  }
  return seen;
}

Relation product(const Relation& rows, const Relation& columns) {
  Relation result(rows.events());
  rows.for_each([&](EventId from, EventId) {
    columns.for_each([&](EventId to, EventId) { result.add(from, to); });
  });
  return result;
}

class Analysis {
 public:
  Analysis(const cat::Model& model, std::span<const cat::NodeId> roots, const Events& events,
           const BaseEdges& base, const Budget& budget)
      : model_(model),
        budget_(budget),
        needed_(reachable(model, roots)),
        events_(events.list),
        base_(base),
        identity_(base[BaseRelation::Identity].bounds().may),
        certain_(events_where([](const Event& event) { return event.happens == always; })),
        all_certain_(certain_ == identity_),
        bounds_(model.nodes.size()) {}

  std::vector<Bounds> run() {
    cat::NodeId next = 0;
    for (const cat::Recursion& recursion : model_.recursions) {
      update(next, recursion.first);
      next = recursion.last + 1;
      solve(recursion);
    }
    update(next, static_cast<cat::NodeId>(bounds_.size()));
    return std::move(bounds_);
  }

 private:
  void update(cat::NodeId first, cat::NodeId end) {
    for (cat::NodeId id = first; id < end; ++id) {
      if (needed_[id] && model_.nodes[id].op != Operator::Recursive)
        bounds_[id] = of(model_.nodes[id]);
    }
  }

  /// What may be is found first, since what must be can depend on it through a difference.
  void solve(const cat::Recursion& recursion) {
    const cat::NodeId first = recursion.first;
    const cat::NodeId end = recursion.last + 1;
    for (cat::NodeId id = first; id < end; ++id) bounds_[id] = {none(), none()};
    for (Relation Bounds::*side : {&Bounds::may, &Bounds::must}) {
      unsigned rounds = 0;
      for (bool grew = true; grew;) {
        if (++rounds > max_rounds) {
          throw InputError(
              *recursion.source, recursion.position,
              "this recursion takes too many rounds on a test",
              fmt::format("A 'let rec' settles within {} rounds. The closures + and * need none.",
                          max_rounds));
        }
        budget_.check();
        update(first, end);
        grew = false;
        for (cat::NodeId id = first; id < end; ++id) {
          if (!needed_[id] || model_.nodes[id].op != Operator::Recursive) continue;
          Relation next = bounds_[id].*side | bounds_[model_.nodes[id].a].*side;
          grew = grew || next != bounds_[id].*side;
          bounds_[id].*side = std::move(next);
        }
      }
    }
  }

  [[nodiscard]] Bounds of(const cat::Node& node) const {
    if (node.op == Operator::Empty) return {none(), none()};
    if (node.op == Operator::Base) return base_[static_cast<BaseRelation>(node.a)].bounds();
    if (node.op == Operator::Set) {
      const Relation set = events_where(
          [&](const Event& event) { return event.tags.has(static_cast<Tag>(node.a)); });
      return {set, set};
    }
    const Bounds& a = bounds_[node.a];
    const Bounds& b = bounds_[node.b];
    switch (node.op) {
      case Operator::Union: return {a.may | b.may, a.must | b.must};
      case Operator::Intersection: return {a.may & b.may, a.must & b.must};
      case Operator::Difference: return {a.may - b.must, a.must - b.may};
      case Operator::Sequence: return {a.may.then(b.may), certain_sequence(a.must, b.must)};
      case Operator::Product: return {product(a.may, b.may), product(a.must, b.must)};
      case Operator::Complement: return {a.must.complement(), a.may.complement()};
      case Operator::Inverse: return {a.may.inverse(), a.must.inverse()};
      case Operator::Closure: return {a.may.closure(), certain_closure(a.must)};
      case Operator::Domain: return {a.may.domain(), a.must.then(certain_).domain()};
      default: return {a.may.inverse().domain(), certain_.then(a.must).inverse().domain()};
    }
  }

  /// A pair is certain only if the event between is, or is one of the pair.
  [[nodiscard]] Relation certain_sequence(const Relation& a, const Relation& b) const {
    if (all_certain_) return a.then(b);
    Relation result = a.then(certain_.then(b) | (b & identity_));
    return (a & identity_).then(b) | std::move(result);
  }

  [[nodiscard]] Relation certain_closure(const Relation& a) const {
    return all_certain_ ? a.closure() : a | a.then(certain_).closure().then(a);
  }

  template <class Predicate>
  [[nodiscard]] Relation events_where(Predicate holds) const {
    Relation set = none();
    for (std::size_t id = 0; id < events_.size(); ++id) {
      if (holds(events_[id])) set.add(id, id);
    }
    return set;
  }

  [[nodiscard]] Relation none() const { return Relation(events_.size()); }

  const cat::Model& model_;
  const Budget& budget_;
  std::vector<bool> needed_;
  const std::vector<Event>& events_;
  const BaseEdges& base_;
  const Relation& identity_;
  Relation certain_;
  bool all_certain_;
  std::vector<Bounds> bounds_;
};

}  // namespace

std::vector<Bounds> bound_relations(const cat::Model& model, std::span<const cat::NodeId> roots,
                                    const Events& events, const BaseEdges& base,
                                    const Budget& budget) {
  return Analysis(model, roots, events, base, budget).run();
}

}  // namespace shoal::symbolic
