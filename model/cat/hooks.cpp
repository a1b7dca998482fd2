#include "model/cat/hooks.hpp"

#include <algorithm>
#include <set>

namespace shoal::cat {
namespace {

/// The base relations that a relation is a union of, among other things.
std::set<BaseRelation> united_bases(const Model& model, NodeId relation) {
  std::set<BaseRelation> bases;
  std::vector<bool> inside(relation + 1);
  inside[relation] = true;
  for (NodeId id = relation + 1; id-- > 0;) {
    const Node& node = model.nodes[id];
    if (!inside[id]) continue;
    if (node.op == Operator::Base) bases.insert(static_cast<BaseRelation>(node.a));
    if (node.op == Operator::Union) inside[node.a] = inside[node.b] = true;
  }
  return bases;
}

}  // namespace

Hooks find_hooks(const Model& model) {
  return {model.find("incoherent"), model.find("store-atomic-race"), model.find("hb")};
}

bool is_pairwise(const Model& model, NodeId relation) {
  std::vector<bool> pairwise(relation + 1);
  std::vector<bool> is_set(relation + 1);
  const auto is_base = [&](NodeId id, BaseRelation base) {
    return model.nodes[id].op == Operator::Base && model.nodes[id].a == static_cast<NodeId>(base);
  };
  for (NodeId id = 0; id <= relation; ++id) {
    const auto [op, a, b] = model.nodes[id];
    switch (op) {
      case Operator::Empty:
      case Operator::Set: pairwise[id] = is_set[id] = true; break;
      case Operator::Base:
        pairwise[id] = true;
        is_set[id] = is_base(id, BaseRelation::Identity);
        break;
      case Operator::Union:
      case Operator::Intersection:
      case Operator::Product:
      case Operator::Sequence:
        pairwise[id] =
            pairwise[a] && pairwise[b] && (op != Operator::Sequence || is_set[a] || is_set[b]);
        is_set[id] = op != Operator::Product && is_set[a] && is_set[b];
        break;
      // What is taken away is some order between the two, which fewer events can only weaken.
      case Operator::Difference: is_set[id] = is_set[a]; [[fallthrough]];
      case Operator::Complement:
      case Operator::Inverse: pairwise[id] = pairwise[a]; break;
      case Operator::Domain:
      case Operator::Range:
        pairwise[id] = is_base(a, BaseRelation::ReadModifyWrite);
        is_set[id] = true;
        break;
      case Operator::Closure:
      case Operator::Recursive: break;
    }
  }
  return pairwise[relation];
}

bool forbids_thin_air(const Model& model) {
  return std::any_of(model.axioms.begin(), model.axioms.end(), [&](const Axiom& axiom) {
    if (axiom.kind != Axiom::Kind::Acyclic || axiom.negated || axiom.is_flag) return false;
    using enum BaseRelation;
    const std::set<BaseRelation> bases = united_bases(model, axiom.relation);
    const bool has_dependencies =
        bases.contains(ProgramOrder) ||
        (bases.contains(Address) && bases.contains(Data) && bases.contains(Control));
    return has_dependencies && bases.contains(ReadsFrom) && bases.contains(ReadModifyWrite);
  });
}

}  // namespace shoal::cat
