// Which atomics leave a word differently in one order and in another, where that is not the point
// of them. A ticket, a lock and the head of a list use what they find, and so mean to race.
#pragma once

#include <vector>

#include "checker/lint/subject.hpp"

namespace shoal::lint {

/// What one atomic would do to any word, as far as a few probes tell.
struct Deed {
  /// `effect` gives the word that the atomic leaves, for one that it finds.
  template <class Effect>
  static Deed of(Word found, const Effect& effect) {
    Deed deed{effect(0), effect(all_ones)};
    deed.changes_nothing = deed.on_zeros == 0 && deed.on_ones == all_ones;
    for (const Word probe : {found, sign_bit, ~sign_bit, Word{0x5a3c96e1}}) {
      const Word left = effect(probe);
      deed.changes_nothing &= left == probe;
      deed.is_bitwise &= left == deed.on_bits(probe);
    }
    return deed;
  }

  [[nodiscard]] Word on_bits(Word word) const { return (word & on_ones) | (~word & on_zeros); }
  [[nodiscard]] std::uint64_t packed() const { return std::uint64_t{on_ones} << 32 | on_zeros; }

  Word on_zeros = 0;
  Word on_ones = all_ones;
  bool is_bitwise = true;  // Each bit is then given by those two.
  bool changes_nothing = true;
};

class AtomicRoles {
 public:
  explicit AtomicRoles(const Subject& subject);

  /// Whether two atomics on the memory could clash.
  [[nodiscard]] bool watches(MemoryId memory) const { return watched_[memory]; }
  [[nodiscard]] bool uses_result(std::uint32_t instruction) const {
    return roles_[instruction].is_used;
  }
  [[nodiscard]] bool may_clash(std::uint32_t a, std::uint32_t b) const;

 private:
  struct Role {
    std::uint8_t family = 0;
    bool is_used = false;
    bool is_exchange = false;
    bool is_in_protocol = false;  // What other atomics return decides whether it happens.
  };

  std::vector<Role> roles_;  // By instruction.
  std::vector<bool> watched_;
};

}  // namespace shoal::lint
