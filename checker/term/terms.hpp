// The one term graph: values as functions of what is not known yet. Equal terms share a node (hash
// consing: Ershov, 1958), and constants fold as terms are made. smt/ has Z3, which stands behind
// it.
//
// A term that is surely defined also knows a range that its value lies in (interval analysis:
// Cousot and Cousot, POPL 1977), which settles most bounds checks and many loop tests without Z3.
// Only such terms are simplified by algebra: `x & 0` is not 0 where x may be undefined.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "checker/support/hash_index.hpp"
#include "checker/support/pace.hpp"
#include "model/ir/system.hpp"

namespace shoal::term {

using TermId = std::uint32_t;

struct Interval {
  Word low = 0;
  Word high = all_ones;
};

/// A term's operands come before it.
struct Term {
  enum class Kind : std::uint8_t {
    Constant,  // `detail` is the word.
    Undefined,
    Compute,    // `primitive`, of the operands.
    Choice,     // The first operand if the literal `detail` holds, else the second.
    Read,       // What read number `detail` returns.
    Initial,    // The first value of memory `detail` at the place that the operands give.
    Arbitrary,  // Any word. `detail` and the operands tell one from another, here and below.
    Variable,
    Unknown,  // An uninterpreted function of the operands.
  };

  Kind kind = Kind::Constant;
  Primitive primitive = Primitive::Add;
  bool has_range = false;  // It is surely defined, and lies in `range`.
  bool is_mask = false;    // It is surely 0 or all ones.
  std::uint32_t detail = 0;
  std::array<TermId, 3> operands{};
  Interval range{};
  std::uint32_t weight = 0;  // With a range: its size as a tree, up to a limit.
};

class Terms {
 public:
  static constexpr TermId zero = 0;
  static constexpr TermId undefined = 1;
  /// The two masks: 0, and all ones.
  static constexpr TermId no = zero;
  static constexpr TermId yes = 2;

  Terms();

  /// From now on, whatever makes terms throws Undecided once this time is up. `cost` is as in Pace.
  void keep_to(const Budget& budget, std::size_t cost = 0) { pace_ = Pace(budget, cost); }
  /// Counts work that makes no terms against that time.
  void pace(std::size_t work) const { pace_.add(work); }

  TermId constant(Value value);
  TermId compute(Primitive primitive, TermId a, TermId b, TermId c = zero);
  TermId select(TermId test, TermId a, TermId b);

  // The terms from here to `arbitrary` have no range, and nor has any that is made of them.

  /// `Literal` is that of a Boolean circuit, in which a negated constant is true.
  template <class Literal>
  TermId choice(Literal lit, TermId if_true, TermId if_false) {
    if (lit.is_constant()) return lit.negated() ? if_true : if_false;
    if (if_true == if_false) return if_true;
    return add({.kind = Term::Kind::Choice, .detail = lit.code, .operands = {if_true, if_false}});
  }
  TermId read(std::uint32_t number) { return add({.kind = Term::Kind::Read, .detail = number}); }
  TermId initial(std::span<const Memory> memories, MemoryId memory, TermId index);
  /// The same term for the same label, and never one that another form gives.
  TermId arbitrary(std::uint32_t label) {
    return add({.kind = Term::Kind::Arbitrary, .detail = label, .operands = {undefined}});
  }
  /// The word of a step::Arbitrary that is common to all invocations.
  TermId common(std::uint32_t label) {
    return add({.kind = Term::Kind::Arbitrary, .detail = label, .operands = {zero, undefined}});
  }
  TermId arbitrary() { return add({.kind = Term::Kind::Arbitrary, .detail = size()}); }

  /// These two give words in a range. The operands must have ranges too.
  TermId variable(Interval range = {}) { return apply(Term::Kind::Variable, size(), {}, range); }
  TermId apply(Term::Kind kind, std::uint32_t function, const std::array<TermId, 3>& operands,
               Interval range = {});

  /// Logic on masks.
  TermId nonzero(TermId a) { return terms_[a].is_mask ? a : negate(equal(a, no)); }
  TermId equal(TermId a, TermId b) { return compute(Primitive::Equal, a, b); }
  TermId negate(TermId a) { return compute(Primitive::Xor, a, yes); }
  TermId both(TermId a, TermId b) { return compute(Primitive::And, a, b); }
  TermId either(TermId a, TermId b) { return compute(Primitive::Or, a, b); }

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(terms_.size()); }
  const Term& operator[](TermId id) const { return terms_[id]; }
  /// The value of a constant, or of `undefined`.
  [[nodiscard]] std::optional<Value> value_of(TermId id) const {
    if (id == undefined) return Value::undefined();
    return word_of(id);
  }
  [[nodiscard]] std::optional<Word> word_of(TermId id) const {
    const Term& term = terms_[id];
    return term.kind == Term::Kind::Constant ? std::optional(term.detail) : std::nullopt;
  }
  [[nodiscard]] bool is(TermId id, Primitive primitive) const {
    return terms_[id].kind == Term::Kind::Compute && terms_[id].primitive == primitive;
  }
  /// Whether two terms are different constants, or one term plus different constants.
  [[nodiscard]] bool differ(TermId a, TermId b) const;

  /// The roots and all that they are made of, in ascending order.
  [[nodiscard]] std::vector<TermId> cone(std::span<const TermId> roots) const;
  /// The roots, which have ranges, with the second of each pair in place of the first, which is a
  /// variable. `cone` is theirs.
  std::vector<TermId> substitute(std::span<const TermId> roots, std::span<const TermId> cone,
                                 std::initializer_list<std::pair<TermId, TermId>> changes);

 private:
  TermId add(Term term);
  TermId compute_in_ranges(Primitive primitive, TermId a, TermId b);
  std::optional<TermId> simplify(Primitive primitive, TermId a, TermId b);
  /// How many of the lowest five bits are surely 0, as far as so many levels of operands show.
  [[nodiscard]] unsigned low_zeros(TermId id, unsigned depth) const;
  [[nodiscard]] bool opposite(TermId a, TermId b) const;

  std::vector<Term> terms_;
  HashIndex index_;
  mutable Pace pace_;
  std::vector<TermId> images_;
};

}  // namespace shoal::term
