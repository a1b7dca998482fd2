#include "checker/axiomatic/encode/condition.hpp"

#include "checker/support/budget.hpp"

namespace shoal::symbolic {
namespace {

constexpr std::uint32_t after_all_steps = 0xffffffff;
constexpr std::size_t max_distinct = 1024;

TermId term_of(const Formula::Side& side, Problem& problem) {
  const auto* name = std::get_if<NameId>(&side);
  return name != nullptr ? problem.finals[name->index]
                         : problem.terms.constant(std::get<Word>(side));
}

Lit may_compare(bool wanted, Comparison comparison, const Formula::Side& left,
                const Formula::Side& right, Problem& problem) {
  const auto [primitive, swapped, negated] = plan(comparison);
  const TermId a = term_of(swapped ? right : left, problem);
  const TermId answer =
      problem.terms.compute(primitive, a, term_of(swapped ? left : right, problem));
  const TermId opposite = problem.terms.constant(wanted == negated ? all_ones : 0);
  return ~problem.identical(answer, opposite, always, after_all_steps);
}

}  // namespace

Lit may_be(bool wanted, const Formula& formula, Problem& problem) {
  const std::vector<Formula::Side>& sides = formula.sides;
  std::vector<Lit> parts;
  switch (formula.kind) {
    case Formula::Kind::Not: return may_be(!wanted, formula.parts[0], problem);
    case Formula::Kind::Compare:
      return may_compare(wanted, formula.comparison, sides[0], sides[1], problem);
    case Formula::Kind::Defined: {
      const Lit undefined =
          problem.identical(term_of(sides[0], problem), Terms::undefined, always, after_all_steps);
      return wanted ? ~undefined : undefined;
    }
    case Formula::Kind::Distinct:
      if (sides.size() > max_distinct) throw OutOfReach("distinct() has too many names to search");
      for (std::size_t i = 0; i < sides.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j)
          parts.push_back(may_compare(wanted, Comparison::NotEqual, sides[i], sides[j], problem));
      }
      break;
    case Formula::Kind::All:
    case Formula::Kind::Some:
      for (const Formula& part : formula.parts) parts.push_back(may_be(wanted, part, problem));
  }
  const bool needs_all = wanted == (formula.kind != Formula::Kind::Some);
  std::vector<Product> cases;
  cases.reserve(parts.size());
  for (const Lit part : parts) cases.push_back({needs_all ? ~part : part});
  const Lit some = problem.circuit.any(cases);
  return needs_all ? ~some : some;
}

void add_condition(const Question& question, Problem& problem) {
  const bool is_forall = question.quantifier == Quantifier::Forall;
  const Lit witnessed = may_be(!is_forall, question.condition, problem);
  problem.meets = is_forall ? ~witnessed : witnessed;
  problem.fails = ~problem.meets;
}

}  // namespace shoal::symbolic
