#include "checker/exec/properties.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "checker/support/budget.hpp"
#include "checker/support/hash_index.hpp"
#include "litmus/cat/load.hpp"
#include "litmus/source.hpp"
#include "model/cat/hooks.hpp"

namespace shoal::exec {
namespace {

using cat::Operator;

/// Equal for relations that are built alike, whatever they and their parts are called.
using Shape = std::uint64_t;

class Shapes {
 public:
  explicit Shapes(const cat::Model& model) : hooks_(cat::find_hooks(model)) {
    for (const cat::Node& node : model.nodes) nodes_.push_back(shape_of(node));
    for (const cat::Axiom& axiom : model.axioms) {
      const Shape test = mix(nodes_[axiom.relation],
                             static_cast<unsigned>(axiom.kind) * 2U + (axiom.negated ? 1U : 0U));
      (axiom.is_flag ? flags : axioms).emplace(test, axiom.name);
    }
  }

  [[nodiscard]] std::optional<Shape> hook(std::optional<cat::NodeId> cat::Hooks::*which) const {
    return hooks_.*which ? std::optional(nodes_[*(hooks_.*which)]) : std::nullopt;
  }

  /// The name of an axiom of `other` that this model does not have.
  [[nodiscard]] std::optional<std::string> lacks(const Shapes& other) const {
    for (const auto& [shape, name] : other.axioms) {
      if (!axioms.contains(shape)) return name;
    }
    return std::nullopt;
  }

  std::multimap<Shape, std::string> axioms;
  std::multimap<Shape, std::string> flags;

 private:
  [[nodiscard]] Shape shape_of(const cat::Node& node) const {
    const Shape op = mix(1, static_cast<unsigned>(node.op));
    if (node.op < Operator::Union || node.op == Operator::Recursive) return mix(op, node.a);
    if (node.op > Operator::Product) return mix(op, nodes_[node.a]);
    // A sum, so that the order and grouping of a union's parts do not matter.
    if (node.op == Operator::Union) return nodes_[node.a] + nodes_[node.b];
    if (node.op == Operator::Intersection)
      return mix(op, mix(op, nodes_[node.a]) + mix(op, nodes_[node.b]));
    return mix(mix(op, nodes_[node.a]), nodes_[node.b]);
  }

  cat::Hooks hooks_;
  std::vector<Shape> nodes_;
};

[[noreturn]] void refuse(const std::string& why) {
  throw OutOfReach("no reduction applies to this model: " + why);
}

/// A copy of a model of release 0.1 has one axiom against thin air. It implies today's two, and
/// forbids no run that an engine makes, so it counts as those.
void allow_for_release_0_1(Shapes& given, const Shapes& weakest) {
  static const Shapes old(parse_model(make_source(
      "release-0.1.cat",
      "include \"d3d11-acqrel.cat\" acyclic depends | rf | ([R] ; hb-group ; [W]) as old")));
  for (const auto& [shape, name] : old.axioms) {
    if (name != "old" || given.axioms.erase(shape) == 0) continue;
    for (const auto& axiom : weakest.axioms) {
      if (axiom.second.starts_with("no-thin-air")) given.axioms.insert(axiom);
    }
  }
}

/// Takes from `flags` those that the reference raises for the same relation.
Hazard hazard_of(Shapes& given, const Shapes& reference,
                 std::optional<cat::NodeId> cat::Hooks::*which, const char* name) {
  Hazard hazard{given.hook(which).has_value()};
  if (hazard.poisons && given.hook(which) != reference.hook(which))
    refuse(fmt::format("it has its own `{}`", name));
  const Shape nonempty =
      mix(reference.hook(which).value(), static_cast<unsigned>(cat::Axiom::Kind::Empty) * 2U + 1U);
  while (auto flag = given.flags.extract(nonempty)) hazard.flags.push_back(flag.mapped());
  return hazard;
}

}  // namespace

ModelProperties properties_of(const cat::Model& model) {
  static const Shapes weakest(load_model("d3d11-acqrel"));
  static const Shapes fenced(load_model("d3d11"));
  static const Shapes sequential(load_model("sc"));
  Shapes given(model);
  if (given.lacks(weakest)) allow_for_release_0_1(given, weakest);

  ModelProperties properties{
      .sequential = !given.lacks(sequential),
      .orders_fences = !given.lacks(fenced),
      .incoherent = hazard_of(given, weakest, &cat::Hooks::incoherent, "incoherent"),
      .race = hazard_of(given, weakest, &cat::Hooks::store_atomic_race, "store-atomic-race")};
  if (properties.race.poisons &&
      given.hook(&cat::Hooks::happens_before) != weakest.hook(&cat::Hooks::happens_before)) {
    refuse("it has its own `hb`");
  }
  if (properties.sequential) {
    if (properties.incoherent.matters() || properties.race.matters())
      refuse("it adds undefined values to interleavings");
  } else if (const auto missing = given.lacks(weakest)) {
    refuse(fmt::format("it lacks the axiom `{}`", *missing));
  }

  for (const auto& [shape, name] : given.flags) properties.other_flags.push_back(name);
  for (const auto& [shape, name] : given.axioms) {
    if (!fenced.axioms.contains(shape) &&
        !(properties.sequential && sequential.axioms.contains(shape)))
      properties.other_axioms.push_back(name);
  }
  std::sort(properties.other_flags.begin(), properties.other_flags.end());
  std::sort(properties.other_axioms.begin(), properties.other_axioms.end());
  return properties;
}

}  // namespace shoal::exec
