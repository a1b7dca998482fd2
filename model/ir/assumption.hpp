// What a user promises of a shader's inputs.
#pragma once

#include <cstdint>
#include <vector>

#include "model/ir/system.hpp"

namespace shoal {

/// A formula, each part after its operands. It holds if it has no parts, or if the last is not 0.
struct Assumption {
  struct Part {
    enum class Kind : std::uint8_t { Constant, Input, Compute };

    Kind kind = Kind::Constant;
    Word word = 0;  // The constant, or the input's memory.
    Place<Word> place{};
    Primitive primitive = Primitive::Add;
    std::array<std::uint32_t, 3> operands{};
  };

  /// `domain` has `constant(Word)`, `input(MemoryId, Place<Word>)` and `compute(Primitive, a, b,
  /// c)`.
  template <class Domain>
  auto value_in(Domain& domain) const {
    std::vector values{domain.constant(all_ones)};
    for (const Part& part : parts) {
      const auto [a, b, c] = part.operands;
      values.push_back(part.kind == Part::Kind::Constant ? domain.constant(part.word)
                       : part.kind == Part::Kind::Input
                           ? domain.input(part.word, part.place)
                           : domain.compute(part.primitive, values[a], values[b], values[c]));
    }
    return values.back();
  }

  std::vector<Part> parts;  // They are numbered from 1.
};

}  // namespace shoal
