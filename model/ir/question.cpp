#include "model/ir/question.hpp"

#include <algorithm>

namespace shoal {
namespace {

Value value_of(const Formula::Side& side, std::span<const Value> state) {
  const auto* name = std::get_if<NameId>(&side);
  return name != nullptr ? state[name->index] : Value(std::get<Word>(side));
}

Truth negate(Truth truth) { return {truth.may_fail, truth.may_hold}; }

Truth compare(const Formula& formula, std::span<const Value> state) {
  const auto [primitive, swapped, negated] = plan(formula.comparison);
  const Value answer = compute(primitive, value_of(formula.sides[swapped ? 1 : 0], state),
                               value_of(formula.sides[swapped ? 0 : 1], state));
  const Truth truth{answer != Value(0), answer != Value(all_ones)};
  return negated ? negate(truth) : truth;
}

Truth distinct(const Formula& formula, std::span<const Value> state) {
  std::vector<Value> values;
  for (const Formula::Side& side : formula.sides) {
    if (const Value value = value_of(side, state); value.defined()) values.push_back(value);
  }
  std::sort(values.begin(), values.end());
  const bool repeats = std::adjacent_find(values.begin(), values.end()) != values.end();
  const bool unknown = formula.sides.size() > 1 && values.size() < formula.sides.size();
  return {!repeats, repeats || unknown};
}

/// Whether all parts hold, or with `negated`, whether all fail.
Truth all_parts(const Formula& formula, std::span<const Value> state, bool negated) {
  Truth all{true, false};
  for (const Formula& part : formula.parts) {
    const Truth truth = negated ? negate(evaluate(part, state)) : evaluate(part, state);
    if (!truth.may_hold) return truth;
    all.may_fail |= truth.may_fail;
  }
  return all;
}

void renumber_names(Formula& formula, std::span<const std::uint32_t> indices) {
  for (Formula::Side& side : formula.sides) {
    if (auto* name = std::get_if<NameId>(&side)) name->index = indices[name->index];
  }
  for (Formula& part : formula.parts) renumber_names(part, indices);
}

}  // namespace

ComparisonPlan plan(Comparison comparison) {
  switch (comparison) {
    case Comparison::Equal: break;
    case Comparison::NotEqual: return {Primitive::Equal, false, true};
    case Comparison::Less: return {Primitive::Less, false, false};
    case Comparison::LessEqual: return {Primitive::Less, true, true};
    case Comparison::Greater: return {Primitive::Less, true, false};
    case Comparison::GreaterEqual: return {Primitive::Less, false, true};
    case Comparison::LessSigned: return {Primitive::LessSigned, false, false};
    case Comparison::LessEqualSigned: return {Primitive::LessSigned, true, true};
    case Comparison::GreaterSigned: return {Primitive::LessSigned, true, false};
    case Comparison::GreaterEqualSigned: return {Primitive::LessSigned, false, true};
  }
  return {Primitive::Equal, false, false};
}

Truth evaluate(const Formula& formula, std::span<const Value> state) {
  switch (formula.kind) {
    case Formula::Kind::All: return all_parts(formula, state, false);
    case Formula::Kind::Some: return negate(all_parts(formula, state, true));
    case Formula::Kind::Not: return negate(evaluate(formula.parts[0], state));
    case Formula::Kind::Compare: return compare(formula, state);
    case Formula::Kind::Distinct: return distinct(formula, state);
    case Formula::Kind::Defined: break;
  }
  const bool defined = value_of(formula.sides[0], state).defined();
  return {defined, !defined};
}

void Question::renumber(std::span<const std::uint32_t> indices) {
  renumber_names(condition, indices);
  if (filter) renumber_names(*filter, indices);
}

bool Question::met_by(std::span<const Value> state) const {
  const Truth truth = evaluate(condition, state);
  return quantifier == Quantifier::Forall ? !truth.may_fail : truth.may_hold;
}

}  // namespace shoal
