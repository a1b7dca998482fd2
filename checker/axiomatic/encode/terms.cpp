#include "checker/axiomatic/encode/terms.hpp"

#include "spec/expression.hpp"

namespace shoal::symbolic {

Terms::Terms() {
  constant(0);
  add({Term::Kind::Undefined});
}

TermId Terms::add(const Term& term) {
  std::uint64_t hash =
      mix(std::uint64_t{term.detail} << 32 | static_cast<unsigned>(term.kind) << 8 |
              static_cast<unsigned>(term.primitive),
          0);
  for (const TermId operand : term.operands) hash = mix(hash, operand);
  if (const auto found = index_.find(hash, [&](TermId id) { return terms_[id] == term; }))
    return *found;
  index_.add(hash, size());
  terms_.push_back(term);
  return size() - 1;
}

TermId Terms::constant(Value value) {
  return value.defined() ? add({.detail = value.word()}) : undefined;
}

std::optional<Value> Terms::value_of(TermId id) const {
  if (id == undefined) return Value::undefined();
  return terms_[id].kind == Term::Kind::Constant ? std::optional<Value>(terms_[id].detail)
                                                 : std::nullopt;
}

TermId Terms::compute(Primitive primitive, TermId a, TermId b, TermId c) {
  if (a == undefined) return undefined;
  const std::optional<Value> left = value_of(a);
  if (primitive == Primitive::Select) {
    if (left) return left->word() != 0 ? b : c;
  } else if (const std::optional<Value> right = value_of(b)) {
    if (left || !right->defined())
      return constant(shoal::compute(primitive, left.value_or(0), *right));
    if (spec::is_right_identity(primitive, right->word())) return a;
  }
  return add({Term::Kind::Compute, primitive, 0, {a, b, c}});
}

TermId Terms::choice(Lit lit, TermId if_true, TermId if_false) {
  if (lit == always || if_true == if_false) return if_true;
  if (lit == never) return if_false;
  return add({.kind = Term::Kind::Choice, .detail = lit.code, .operands = {if_true, if_false}});
}

TermId Terms::initial(std::span<const Memory> memories, MemoryId memory, TermId index) {
  if (index == undefined) return undefined;
  const Memory& contents = memories[memory];
  if (contents.contents.words.empty()) return constant(contents.rest);
  if (const auto known = value_of(index); known && !contents.contents.is_any(known->word())) {
    return constant(contents.initial(known->word()));
  }
  return add({.kind = Term::Kind::Initial, .detail = memory, .operands = {index}});
}

bool Terms::differ(TermId a, TermId b) const {
  const auto base = [&](TermId id) {
    if (value_of(id)) return zero;
    const Term& term = terms_[id];
    const bool is_sum = term.kind == Term::Kind::Compute && term.primitive == Primitive::Add &&
                        value_of(term.operands[1]);
    return is_sum ? term.operands[0] : id;
  };
  return a != b && base(a) == base(b);
}

}  // namespace shoal::symbolic
