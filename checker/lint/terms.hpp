// Values as functions of an invocation's IDs and of the inputs. Each term knows a range that its
// value lies in, which settles most bounds checks and many loop tests without Z3.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "checker/lint/pace.hpp"
#include "checker/support/hash_index.hpp"
#include "spec/primitive.hpp"

namespace shoal::lint {

using TermId = std::uint32_t;

struct Interval {
  Word low = 0;
  Word high = all_ones;
};

/// A term's operands come before it.
struct Term {
  enum class Kind : std::uint8_t {
    Constant,  // `detail` is the word.
    Compute,
    Variable,   // `detail` tells one from another, here and below.
    Unknown,    // Some function of the operands.
    Initial,    // The first value of memory `detail` at the place that the operands give.
    Arbitrary,  // What step `detail` gives the invocation {group, member}.
  };

  Kind kind = Kind::Constant;
  Primitive primitive = Primitive::Add;
  bool is_mask = false;  // It is 0 or all ones.
  std::uint32_t detail = 0;
  std::array<TermId, 3> operands{};
  Interval range{};
  std::uint32_t weight = 0;  // Its size as a tree, up to a limit.
};

/// An invocation, as terms.
struct Who {
  TermId group;
  TermId member;
};

class Terms {
 public:
  static constexpr TermId no = 0;   // The word 0.
  static constexpr TermId yes = 1;  // All ones.

  Terms();

  /// From now on, whatever makes terms throws Undecided once this time is up.
  void keep_to(const Budget& budget) { pace_ = Pace(budget); }
  /// Counts work that makes no terms against that time.
  void pace(std::size_t work) const { pace_.add(work); }

  TermId constant(Word word);
  TermId variable(Interval range = {});
  TermId apply(Term::Kind kind, std::uint32_t function, const std::array<TermId, 3>& operands,
               Interval range = {});
  TermId compute(Primitive primitive, TermId a, TermId b, TermId c = no);
  TermId select(TermId test, TermId a, TermId b);

  /// Logic on masks.
  TermId nonzero(TermId a) { return terms_[a].is_mask ? a : negate(equal(a, no)); }
  TermId equal(TermId a, TermId b) { return compute(Primitive::Equal, a, b); }
  TermId negate(TermId a) { return compute(Primitive::Xor, a, yes); }
  TermId both(TermId a, TermId b) { return compute(Primitive::And, a, b); }
  TermId either(TermId a, TermId b) { return compute(Primitive::Or, a, b); }

  const Term& operator[](TermId id) const { return terms_[id]; }
  [[nodiscard]] std::optional<Word> value_of(TermId id) const;
  [[nodiscard]] bool is(TermId id, Primitive primitive) const;

  /// The roots and all that they are made of, in ascending order.
  [[nodiscard]] std::vector<TermId> cone(std::span<const TermId> roots) const;
  /// The roots, for the invocation `to` in place of `from`. `cone` is theirs.
  std::vector<TermId> substitute(std::span<const TermId> roots, std::span<const TermId> cone,
                                 Who from, Who to);

 private:
  TermId add(Term term);
  std::optional<TermId> simplify(Primitive primitive, TermId a, TermId b);
  [[nodiscard]] bool opposite(TermId a, TermId b) const;

  std::vector<Term> terms_;
  HashIndex index_;
  mutable Pace pace_;
  std::vector<TermId> images_;
};

}  // namespace shoal::lint
