// Values as functions of what reads return.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "checker/axiomatic/encode/circuit.hpp"
#include "model/ir/system.hpp"

namespace shoal::symbolic {

using TermId = std::uint32_t;

/// A term's operands come before it.
struct Term {
  enum class Kind : std::uint8_t {
    Constant,  // `detail` is the word.
    Undefined,
    Compute,    // `primitive`, of the operands.
    Choice,     // The first operand if the literal `detail` holds, else the second.
    Read,       // What read number `detail` returns.
    Initial,    // The first value of memory `detail` at the index that is the first operand.
    Arbitrary,  // Any word. `detail` tells one from another.
  };

  Kind kind = Kind::Constant;
  Primitive primitive = Primitive::Add;
  std::uint32_t detail = 0;
  std::array<TermId, 3> operands{};

  bool operator==(const Term&) const = default;
};

class Terms {
 public:
  static constexpr TermId zero = 0;
  static constexpr TermId undefined = 1;

  Terms();

  TermId constant(Value value);
  TermId compute(Primitive primitive, TermId a, TermId b, TermId c = zero);
  TermId choice(Lit lit, TermId if_true, TermId if_false);
  TermId read(std::uint32_t number) { return add({.kind = Term::Kind::Read, .detail = number}); }
  TermId initial(std::span<const Memory> memories, MemoryId memory, TermId index);
  /// The same term for the same label, and never one that the other form gives.
  TermId arbitrary(std::uint32_t label) {
    return add({.kind = Term::Kind::Arbitrary, .detail = label, .operands = {undefined}});
  }
  /// The word of a step::Arbitrary that is common to all invocations.
  TermId common(std::uint32_t label) {
    return add({.kind = Term::Kind::Arbitrary, .detail = label, .operands = {zero, undefined}});
  }
  TermId arbitrary() { return add({.kind = Term::Kind::Arbitrary, .detail = size()}); }

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(terms_.size()); }
  const Term& operator[](TermId id) const { return terms_[id]; }
  [[nodiscard]] std::optional<Value> value_of(TermId id) const;

  /// Whether two terms are different constants, or one term plus different constants.
  [[nodiscard]] bool differ(TermId a, TermId b) const;

 private:
  TermId add(const Term& term);

  std::vector<Term> terms_;
  HashIndex index_;
};

}  // namespace shoal::symbolic
