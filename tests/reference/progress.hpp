// Small programs of atomics and jumps, and whether they end, straight from the definitions. It
// shares no code with checker/progress/.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace shoal::reference {

/// An access, and then a jump if it found `expected`.
struct Attempt {
  enum class Kind : std::uint8_t { Load, Store, Exchange };
  Kind kind;
  unsigned word;
  unsigned value;
  unsigned expected;
  unsigned target;  // One past the last attempt ends the thread.
};
using Attempts = std::vector<std::vector<Attempt>>;

Attempts random_attempts(std::uint32_t seed, unsigned words);

/// In Dartagnan's dialect, with all threads in one subgroup.
std::string text_of(const Attempts& threads);

/// Under sequential consistency, and the progress model of this name.
bool always_ends(const Attempts& threads, std::string_view scheduler);

}  // namespace shoal::reference
