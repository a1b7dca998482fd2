#include "checker/commands/claims.hpp"

#include <fmt/core.h>

#include "checker/check.hpp"

namespace shoal {

cat::Model model_of_claim(const Claim& claim, const Source& source, cat::Model model) {
  const auto named = [&](const std::string& name, Position position, const char* rule) {
    if (const std::optional<cat::NodeId> node = model.find(name)) return *node;
    throw InputError(source, position,
                     fmt::format("the model '{}' does not define '{}'", model.name, name), rule);
  };
  if (claim.no_chains) {
    const cat::NodeId chains =
        named("chains", *claim.no_chains, "NOCHAINS puts `id` in place of the model's `chains`.");
    model.nodes[chains] = {cat::Operator::Base, static_cast<cat::NodeId>(BaseRelation::Identity)};
  }
  std::erase_if(model.axioms,
                [&](const cat::Axiom& axiom) { return axiom.is_flag || !claim.consistent; });
  for (const Claim::Size& size : claim.sizes) {
    const cat::NodeId relation =
        named(size.relation, size.position, "A claim counts the pairs of a relation of the model.");
    const auto require = [&](bool more_than, std::uint32_t pairs) {
      model.axioms.push_back({cat::Axiom::Kind::Empty,
                              more_than,
                              false,
                              relation,
                              "#" + size.relation,
                              nullptr,
                              {},
                              pairs});
    };
    if (size.least != 0) require(true, size.least - 1);
    if (size.most) require(false, *size.most);
  }
  return model;
}

std::vector<Decision> decide_claims(const Program& program, const cat::Model& model,
                                    const CheckOptions& options) {
  System system = program.system;
  system.question.listed = 0;  // So all executions have one state, and the first ends the search.
  std::vector<Decision> decisions;
  for (const Claim& claim : program.claims) {
    const Outcome outcome = check(system, model_of_claim(claim, *program.source, model), options);
    decisions.push_back({outcome.meeting != 0, outcome.undecided});
  }
  return decisions;
}

}  // namespace shoal
