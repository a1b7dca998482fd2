// What a model says about one execution, worked out directly from its definitions.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "model/cat/model.hpp"
#include "model/cat/relation.hpp"
#include "model/ir/tags.hpp"

namespace shoal::cat {

/// All that a model can see of an execution.
class Execution {
 public:
  /// Every relation starts empty, `id` too.
  explicit Execution(std::vector<Tags> events);

  [[nodiscard]] const std::vector<Tags>& events() const { return events_; }
  Relation& operator[](BaseRelation base) { return relations_[static_cast<std::size_t>(base)]; }
  const Relation& operator[](BaseRelation base) const {
    return relations_[static_cast<std::size_t>(base)];
  }

 private:
  std::vector<Tags> events_;
  std::array<Relation, relation_names.size()> relations_;
};

/// The value of each node, by its NodeId.
std::vector<Relation> evaluate(const Model& model, const Execution& execution);

/// Whether an axiom is met, or a flag raised.
bool holds(const Axiom& axiom, std::span<const Relation> values);

/// The first axiom that forbids the execution, or null if the model allows it.
const Axiom* broken_axiom(const Model& model, std::span<const Relation> values);

/// In the model's order.
std::vector<std::string> raised_flags(const Model& model, std::span<const Relation> values);

}  // namespace shoal::cat
