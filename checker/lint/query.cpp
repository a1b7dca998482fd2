#include "checker/lint/query.hpp"

#include <bit>
#include <utility>

#include "checker/lint/assumed.hpp"

namespace shoal::lint {
namespace {

using smt::Expr;
using Kind = Term::Kind;

constexpr std::uint64_t max_effort = 15'000'000;  // For one question.
constexpr std::size_t max_table_words = 1024;     // Given contents past this may be anything.
constexpr std::size_t max_compared = 24;          // Earlier uses of a function, to agree with.
// Z3 turns words into gates before it looks at its limits.
constexpr std::size_t max_size = 6'000;
// What Z3 does not count, in deductions.
constexpr std::uint64_t work_to_start = 300'000;
constexpr std::uint64_t work_to_ask = 20'000;
constexpr std::uint64_t work_for_an_addition = 2'000;
constexpr Word small = 2048;

bool is_float(Primitive primitive) { return primitive > Primitive::Select; }

std::size_t size_of(const Term& term, const Terms& terms) {
  using enum Primitive;
  if (term.primitive == Multiply || term.primitive == Divide || term.primitive == Remainder)
    return terms.word_of(term.operands[1]) ? 4 : 32;
  return 1;
}

}  // namespace

bool Query::is_too_large() const { return size_ > max_size; }

Query::Query(const Subject& subject, Terms& terms, std::uint32_t max_weight, const Budget& budget)
    : subject_(subject),
      terms_(terms),
      max_weight_(max_weight),
      budget_(budget),
      assumed_(assumed_term(subject, terms)) {}

// A comparison stays, as its operands may be small; and a Select, as it may pick between addresses.
bool Query::is_left_out(const Term& term) const {
  if (term.kind != Kind::Compute) return false;
  return is_float(term.primitive) ||
         (term.weight > max_weight_ && !term.is_mask && term.primitive != Primitive::Select);
}

Expr Query::new_word(Interval range) {
  Expr value = z3_.new_word();
  if (range.high < all_ones / 2)
    value = z3_.compute(Primitive::And, value, z3_.word(std::bit_ceil(range.high + 1) - 1), value);
  const auto at_most = [&](Expr a, Expr b) {
    z3_.require(z3_.equal(z3_.compute(Primitive::Less, b, a, a), z3_.word(0)));
  };
  if (range.low != 0) at_most(z3_.word(range.low), value);
  if (range.high != all_ones) at_most(value, z3_.word(range.high));
  return value;
}

Expr Query::word(TermId id) {
  const Expr expr = exprs_.at(id);
  return terms_[id].is_mask ? z3_.choose(expr, z3_.word(all_ones), z3_.word(0)) : expr;
}

Expr Query::build_test(const Term& term) {
  const auto [a, b, unused] = term.operands;
  switch (term.primitive) {
    case Primitive::And: return z3_.all({exprs_.at(a), exprs_.at(b)});
    case Primitive::Or: return z3_.any({exprs_.at(a), exprs_.at(b)});
    case Primitive::Xor: return z3_.choose(exprs_.at(b), z3_.negate(exprs_.at(a)), exprs_.at(a));
    case Primitive::Equal: return z3_.equal(word(a), word(b));
    default: break;
  }
  return z3_.equal(z3_.compute(term.primitive, word(a), word(b), word(b)), z3_.word(all_ones));
}

Expr Query::build_application(TermId id) {
  const Term& term = terms_[id];
  Expr value = new_word(term.range);
  std::vector<TermId>& earlier = applications_[{term.kind, term.detail}];
  for (std::size_t i = 0; i < std::min(earlier.size(), max_compared); ++i) {
    std::vector<Expr> same;
    ++size_;
    for (std::size_t j = 0; j < term.operands.size(); ++j) {
      const TermId a = term.operands[j];
      const TermId b = terms_[earlier[i]].operands[j];
      const bool differ = a != b && terms_.word_of(a) && terms_.word_of(b);
      same.push_back(differ ? z3_.truth(false) : z3_.equal(word(a), word(b)));
    }
    value = z3_.choose(z3_.all(std::move(same)), exprs_.at(earlier[i]), value);
  }
  earlier.push_back(id);
  if (term.kind != Kind::Initial) return value;
  const Contents& contents = subject_.memory(term.detail).contents;
  if (contents.words.size() > max_table_words) return value;
  const Interval index = terms_[term.operands[0]].range;
  for (Word i = index.low; i < contents.words.size() && i <= index.high; ++i) {
    if (contents.is_any(i)) continue;
    value = z3_.choose(z3_.equal(word(term.operands[0]), z3_.word(i)), z3_.word(contents.words[i]),
                       value);
  }
  return value;
}

Expr Query::build(TermId id) {
  const Term& term = terms_[id];
  const auto [a, b, c] = term.operands;
  if (term.kind == Kind::Constant)
    return term.is_mask ? z3_.truth(term.detail != 0) : z3_.word(term.detail);
  if (term.kind == Kind::Variable) return new_word(term.range);
  if (term.kind != Kind::Compute) return build_application(id);
  if (is_left_out(term)) {
    left_out_terms_ = left_out_terms_ || !is_float(term.primitive);
    return new_word(term.range);
  }
  size_ += size_of(term, terms_);
  if (term.is_mask) return build_test(term);
  if (term.primitive == Primitive::Select) return z3_.choose(exprs_.at(a), word(b), word(c));
  return z3_.compute(term.primitive, word(a), word(b), word(b));
}

void Query::translate(TermId root) {
  for (std::vector<TermId> stack{root}; !stack.empty() && !is_too_large();) {
    const TermId id = stack.back();
    const Term& term = terms_[id];
    const std::size_t depth = stack.size();
    if (term.kind != Kind::Constant && !is_left_out(term) && !exprs_.contains(id)) {
      for (const TermId operand : term.operands) {
        if (!exprs_.contains(operand)) stack.push_back(operand);
      }
    }
    if (stack.size() != depth) continue;
    if (!exprs_.contains(id)) exprs_.emplace(id, build(id));
    stack.pop_back();
  }
}

Answer Query::ask(std::span<const TermId> masks) {
  if (assumed_ != Terms::yes) {
    translate(assumed_);
    if (is_too_large()) return Answer::Unknown;
    z3_.require(exprs_.at(std::exchange(assumed_, Terms::yes)));
  }
  const Expr asked = z3_.new_bool();
  for (const TermId mask : masks) {
    translate(mask);
    if (is_too_large()) return Answer::Unknown;
    z3_.require(z3_.implies(asked, exprs_.at(mask)));
  }
  Answer answer = Answer::Unknown;
  try {
    const bool can_hold = z3_.satisfiable(std::array{asked}, Budget(budget_, max_effort));
    answer = can_hold ? Answer::Yes : Answer::No;
  } catch (const Undecided&) {
    budget_.check();
  }
  const std::uint64_t work = work_to_start + work_for_an_addition * size_ + z3_.work();
  budget_.spend(work_to_ask + work - std::exchange(charged_, work));
  return answer;
}

TermId Query::small_inputs(Terms& terms) const {
  TermId all = Terms::yes;
  for (const auto& [function, uses] : applications_) {
    if (function.first != Kind::Initial || !is_open(subject_.memory(function.second))) continue;
    for (const TermId use : uses)
      all = terms.both(all, terms.compute(Primitive::Less, use, terms.constant(small)));
  }
  return all;
}

Word Query::value(TermId term) {
  if (const std::optional<Word> known = terms_.word_of(term)) return *known;
  return exprs_.contains(term) ? z3_.value(word(term)) : 0;
}

Words Query::inputs() {
  Words words;
  for (const auto& [function, uses] : applications_) {
    if (function.first == Kind::Unknown) continue;
    for (const TermId use : uses) {
      const auto [a, b, c] = terms_[use].operands;
      const Location place =
          function.first == Kind::Initial
              ? Location{function.second, {value(a), value(b), value(c)}}
              : Location{arbitrary_memory,
                         {function.second, value(a) * subject_.group_size + value(b)}};
      words.try_emplace(place, value(use));
    }
  }
  return words;
}

}  // namespace shoal::lint
