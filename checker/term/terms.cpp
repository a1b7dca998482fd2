#include "checker/term/terms.hpp"

#include <algorithm>
#include <bit>

#include "model/support/invariant.hpp"
#include "spec/expression.hpp"

namespace shoal::term {
namespace {

constexpr std::uint32_t max_weight = 1U << 20;
constexpr Word max_signed = 0x7fffffff;

bool commutes(Primitive primitive) {
  using enum Primitive;
  return primitive == Add || primitive == Multiply || primitive == And || primitive == Or ||
         primitive == Xor || primitive == Equal;
}

/// The range of the low words of `low` to `high`.
Interval wrapped(std::uint64_t low, std::uint64_t high) {
  return low >> 32 == high >> 32 ? Interval{static_cast<Word>(low), static_cast<Word>(high)}
                                 : Interval{};
}

Interval range_of_less(Interval a, Interval b) {
  return {a.high < b.low ? all_ones : 0, a.low >= b.high ? 0 : all_ones};
}

Interval range_of(Primitive primitive, Interval a, Interval b) {
  using Wide = std::uint64_t;
  const bool exact = b.low == b.high;
  switch (primitive) {
    case Primitive::Add: return wrapped(Wide{a.low} + b.low, Wide{a.high} + b.high);
    case Primitive::Subtract: return wrapped(Wide{a.low} - b.high, Wide{a.high} - b.low);
    case Primitive::Multiply: return wrapped(Wide{a.low} * b.low, Wide{a.high} * b.high);
    case Primitive::Divide:
      return b.low == 0 ? Interval{} : Interval{a.low / b.high, a.high / b.low};
    case Primitive::Remainder:
      return b.low == 0 ? Interval{} : Interval{0, std::min(a.high, b.high - 1)};
    case Primitive::And: return {0, std::min(a.high, b.high)};
    case Primitive::Or:
    case Primitive::Xor:
      return {0, static_cast<Word>(std::bit_ceil(Wide{a.high | b.high} + 1) - 1)};
    case Primitive::ShiftLeft:
      return exact ? wrapped(Wide{a.low} << (b.low & 31), Wide{a.high} << (b.low & 31))
                   : Interval{};
    case Primitive::ShiftRight:
      return exact ? Interval{a.low >> (b.low & 31), a.high >> (b.low & 31)} : Interval{0, a.high};
    case Primitive::Equal: return {0, a.high < b.low || b.high < a.low ? 0 : all_ones};
    case Primitive::Less: return range_of_less(a, b);
    case Primitive::LessSigned:
      return std::max(a.high, b.high) <= max_signed ? range_of_less(a, b) : Interval{};
    default: return {};
  }
}

}  // namespace

Terms::Terms() {
  constant(0);
  add({Term::Kind::Undefined});
  constant(all_ones);
}

TermId Terms::add(Term term) {
  pace_.add();
  if (term.kind != Term::Kind::Constant && term.range.low == term.range.high)
    return constant(term.range.low);
  std::uint64_t hash =
      mix(std::uint64_t{term.detail} << 32 | static_cast<unsigned>(term.kind) << 8 |
              static_cast<unsigned>(term.primitive),
          0);
  for (const TermId operand : term.operands) hash = mix(hash, operand);
  const auto found = index_.find(hash, [&](TermId id) {
    const Term& other = terms_[id];
    return other.kind == term.kind && other.primitive == term.primitive &&
           other.has_range == term.has_range && other.detail == term.detail &&
           other.operands == term.operands;
  });
  if (found) return *found;
  SHOAL_ASSERT(terms_.empty() ||
               std::max({term.operands[0], term.operands[1], term.operands[2]}) < size());
  if (term.has_range && term.kind != Term::Kind::Constant) {
    term.weight = 1;
    for (const TermId operand : term.operands)
      term.weight = std::min(term.weight + terms_[operand].weight, max_weight);
  }
  index_.add(hash, size());
  terms_.push_back(term);
  return size() - 1;
}

TermId Terms::constant(Value value) {
  if (!value.defined()) return undefined;
  const Word word = value.word();
  return add({.has_range = true,
              .is_mask = word == 0 || word == all_ones,
              .detail = word,
              .range = {word, word}});
}

TermId Terms::initial(std::span<const Memory> memories, MemoryId memory, TermId index) {
  if (index == undefined) return undefined;
  const Memory& holder = memories[memory];
  if (holder.contents.words.empty()) return constant(holder.rest);
  if (const std::optional<Word> known = word_of(index); known && !holder.contents.is_any(*known))
    return constant(holder.initial(*known));
  return add({.kind = Term::Kind::Initial, .detail = memory, .operands = {index}});
}

TermId Terms::apply(Term::Kind kind, std::uint32_t function, const std::array<TermId, 3>& operands,
                    Interval range) {
  SHOAL_ASSERT(range.low <= range.high &&
               std::all_of(operands.begin(), operands.end(),
                           [&](TermId id) { return terms_[id].has_range; }));
  return add(
      {.kind = kind, .has_range = true, .detail = function, .operands = operands, .range = range});
}

bool Terms::differ(TermId a, TermId b) const {
  const auto base = [&](TermId id) {
    if (value_of(id)) return zero;
    const auto [left, right, unused] = terms_[id].operands;
    return is(id, Primitive::Add) && value_of(right) ? left : id;
  };
  return a != b && base(a) == base(b);
}

bool Terms::opposite(TermId a, TermId b) const {
  const TermId later = std::max(a, b);
  return is(later, Primitive::Xor) && terms_[later].operands == std::array{std::min(a, b), yes, no};
}

unsigned Terms::low_zeros(TermId id, unsigned depth) const {
  constexpr unsigned most = 5;
  const Term& term = terms_[id];
  if (term.kind == Term::Kind::Constant)
    return static_cast<unsigned>(std::countr_zero(term.detail | 1U << most));
  if (term.kind != Term::Kind::Compute || depth == 0) return 0;
  const auto of = [&](std::size_t operand) { return low_zeros(term.operands[operand], depth - 1); };
  const auto least_of = [&](std::size_t one, std::size_t other) {
    const unsigned first = of(one);
    return first == 0 ? 0 : std::min(first, of(other));
  };
  switch (term.primitive) {
    case Primitive::Multiply: return std::min(of(0) + of(1), most);
    case Primitive::ShiftLeft:
      return std::min(of(0) + (word_of(term.operands[1]).value_or(0) & 31), most);
    case Primitive::And: return std::max(of(0), of(1));
    case Primitive::Add:
    case Primitive::Subtract:
    case Primitive::Or:
    case Primitive::Xor: return least_of(0, 1);
    case Primitive::Select: return least_of(1, 2);
    default: return 0;
  }
}

std::optional<TermId> Terms::simplify(Primitive primitive, TermId a, TermId b) {
  using enum Primitive;
  const std::array<TermId, 3> left = terms_[a].operands;
  const std::array<TermId, 3> right = terms_[b].operands;
  if (const std::optional<Word> word = word_of(b)) {
    if (spec::is_right_identity(primitive, *word)) return a;
    if (primitive == Or && b == yes) return yes;
    if (primitive == Equal && b == no && terms_[a].is_mask) return negate(a);
    if ((primitive == Add || primitive == Xor) && is(a, primitive) && word_of(left[1]))
      return compute(primitive, left[0], compute(primitive, left[1], b));
    if (primitive == And && *word < 32 && *word >> low_zeros(a, 6) == 0) return no;
  }
  if (a == b && primitive == Equal) return yes;
  if (primitive != And && primitive != Or) return std::nullopt;
  if (a == b) return a;
  if (opposite(a, b)) return primitive == And ? no : yes;
  if (primitive == And || !is(a, And) || !is(b, And)) return std::nullopt;
  // The two sides of a branch meet again.
  for (const unsigned i : {0U, 1U}) {
    for (const unsigned j : {0U, 1U}) {
      if (left[i] == right[j] && opposite(left[1 - i], right[1 - j])) return left[i];
    }
  }
  return std::nullopt;
}

TermId Terms::compute(Primitive primitive, TermId a, TermId b, TermId c) {
  pace_.add();
  if (primitive == Primitive::Select) return select(a, b, c);
  if (a == undefined || b == undefined) return undefined;
  const std::optional<Word> right = word_of(b);
  if (right && word_of(a)) return constant(shoal::compute(primitive, *word_of(a), *right));
  if (terms_[a].has_range && terms_[b].has_range) return compute_in_ranges(primitive, a, b);
  if (right && spec::is_right_identity(primitive, *right)) return a;
  return add({.kind = Term::Kind::Compute, .primitive = primitive, .operands = {a, b, c}});
}

TermId Terms::compute_in_ranges(Primitive primitive, TermId a, TermId b) {
  using enum Primitive;
  if (commutes(primitive) && (word_of(a) || (!word_of(b) && a > b))) std::swap(a, b);
  if (const std::optional<TermId> simpler = simplify(primitive, a, b)) return *simpler;
  const bool is_logic = primitive == And || primitive == Or || primitive == Xor;
  const bool is_mask = primitive == Equal || primitive == Less || primitive == LessSigned ||
                       (is_logic && terms_[a].is_mask && terms_[b].is_mask);
  return add({.kind = Term::Kind::Compute,
              .primitive = primitive,
              .has_range = true,
              .is_mask = is_mask,
              .operands = {a, b, no},
              .range = range_of(primitive, terms_[a].range, terms_[b].range)});
}

TermId Terms::select(TermId test, TermId a, TermId b) {
  if (test == undefined) return undefined;
  if (const std::optional<Word> word = word_of(test)) return *word != 0 ? a : b;
  if (!terms_[test].has_range || !terms_[a].has_range || !terms_[b].has_range) {
    return add(
        {.kind = Term::Kind::Compute, .primitive = Primitive::Select, .operands = {test, a, b}});
  }
  test = nonzero(test);
  if (test == yes || a == b) return a;
  if (test == no) return b;
  if (terms_[a].is_mask && terms_[b].is_mask) {
    const TermId when_so = both(test, a);
    return either(when_so, both(negate(test), b));
  }
  const Interval x = terms_[a].range;
  const Interval y = terms_[b].range;
  return add({.kind = Term::Kind::Compute,
              .primitive = Primitive::Select,
              .has_range = true,
              .operands = {test, a, b},
              .range = {std::min(x.low, y.low), std::max(x.high, y.high)}});
}

std::vector<TermId> Terms::cone(std::span<const TermId> roots) const {
  std::vector<bool> seen(terms_.size());
  std::vector<TermId> found;
  for (std::vector<TermId> fresh(roots.begin(), roots.end()); !fresh.empty();) {
    const TermId id = fresh.back();
    fresh.pop_back();
    if (seen[id]) continue;
    seen[id] = true;
    found.push_back(id);
    fresh.insert(fresh.end(), terms_[id].operands.begin(), terms_[id].operands.end());
  }
  pace_.add(found.size() + seen.size() / 256);
  std::sort(found.begin(), found.end());
  return found;
}

std::vector<TermId> Terms::substitute(std::span<const TermId> roots, std::span<const TermId> cone,
                                      std::initializer_list<std::pair<TermId, TermId>> changes) {
  pace_.add(cone.size() + roots.size());
  if (!cone.empty() && images_.size() <= cone.back()) images_.resize(cone.back() + 1);
  for (const TermId id : cone) {
    const Term term = terms_[id];
    std::array<TermId, 3> operands{};
    for (std::size_t i = 0; i < operands.size(); ++i) operands[i] = images_[term.operands[i]];
    if (term.kind == Term::Kind::Variable) {
      images_[id] = id;
      for (const auto& [from, to] : changes) {
        if (from == id) images_[id] = to;
      }
    } else if (operands == term.operands) {
      images_[id] = id;
    } else if (term.kind == Term::Kind::Compute) {
      images_[id] = compute(term.primitive, operands[0], operands[1], operands[2]);
    } else {
      images_[id] = apply(term.kind, term.detail, operands, term.range);
    }
  }
  std::vector<TermId> result(roots.size());
  std::transform(roots.begin(), roots.end(), result.begin(),
                 [&](TermId id) { return images_[id]; });
  return result;
}

}  // namespace shoal::term
