// The variables and registers of a test in LISA, which has neither addresses nor vectors.
#pragma once

#include <map>
#include <string>

#include "model/sm5/test.hpp"

namespace shoal::lisa {

/// LISA's integers are wider than words, so -1 must be written as that.
inline std::string number(Word word) { return std::to_string(static_cast<std::int32_t>(word)); }

/// "glc", "uav" or "tgsm"
std::string_view kind_of(const View& view);

class Names {
 public:
  explicit Names(const Test& test);

  /// r3.x is r3. Other components come after the test's last register.
  std::string of_register(std::uint32_t number, Component component);
  /// A register that the test does not use.
  [[nodiscard]] std::string spare() const { return "r" + std::to_string(temps_); }

  /// Such as glc1 for word 1, or tgsm1g0 in group 0. Throws Refusal unless the word is in bounds.
  std::string of_word(const View& view, std::uint32_t invocation,
                      const std::array<Word, 3>& address, Word offset, Position position);
  std::string of_counter(const View& view);

  /// The variables that were named and do not start at 0.
  [[nodiscard]] const std::map<std::string, Word>& first_values() const { return first_values_; }

 private:
  const Test& test_;
  std::uint32_t temps_ = 0;
  std::map<std::pair<std::uint32_t, Component>, std::size_t> others_;
  std::map<std::string, Word> first_values_;
};

/// The cells of one column. Throws Refusal.
std::vector<std::string> cells_of(const Test& test, std::uint32_t invocation, Names& names);

}  // namespace shoal::lisa
