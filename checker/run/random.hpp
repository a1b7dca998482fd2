// Quick random bits that are the same on every machine.
#pragma once

#include <array>
#include <cstdint>

#include "model/ir/system.hpp"

namespace shoal {

/// SplitMix64.
class Random {
 public:
  explicit Random(std::uint64_t seed = 0) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  /// Each is set with a chance of one in 2^`rarity`.
  std::uint64_t sparse_bits(unsigned rarity) {
    std::uint64_t result = ~std::uint64_t{0};
    for (; rarity != 0; --rarity) result &= bits();
    return result;
  }

  std::uint32_t below(std::uint64_t count) {
    return static_cast<std::uint32_t>((bits() >> 32) * count >> 32);
  }

  /// Half of these lie on an edge, where faults tend to be.
  Word word() {
    constexpr std::array<Word, 8> edges = {0,       1, 2, 4, sign_bit - 1, sign_bit, all_ones - 1,
                                           all_ones};
    const std::uint64_t drawn = bits();
    return (drawn & 8) != 0 ? edges[drawn & 7] : static_cast<Word>(drawn >> 32);
  }

  /// A device makes each choice that is common to all invocations in one way.
  Word word(const step::Arbitrary& step) { return step.common != 0 ? 0 : word(); }

  /// What an undefined address turns out to be.
  Word address(const step::Freeze& step) {
    return below(8) == 0 ? 1 : step.unit * below(std::uint64_t{step.last} + 1);
  }

 private:
  std::uint64_t state_;
};

}  // namespace shoal
