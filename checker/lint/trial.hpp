// All that decides a run: the inputs, the groups that take part, and the order they go in.
#pragma once

#include <unordered_map>
#include <vector>

#include "checker/lint/subject.hpp"

namespace shoal::lint {

/// A rule that gives every word a value.
struct Fill {
  enum class Kind : std::uint8_t { Same, Ascending, RandomBits, RandomFloats };

  Kind kind = Kind::Same;
  Word value = 0;    // The word, or the mask of the random bits.
  Word flipped = 0;  // Bits to invert.

  bool operator==(const Fill&) const = default;
};

using Words = std::unordered_map<Location, Word, HashLocation>;

struct Input {
  Fill constants{};
  Fill buffers{};
  Words words{};  // These come before the fills.

  [[nodiscard]] Word at(const Subject& subject, const Location& word) const;
  bool operator==(const Input&) const = default;
};

/// An invocation goes on until it ends, waits or has gone round its loops for a while; under
/// Interleaved, also only until its next atomic.
enum class Schedule : std::uint8_t { Forward, Backward, Interleaved };

struct Trial {
  Input input{};
  Groups groups{};  // The others have yet to start, so the run is a real one as far as it goes.
  Schedule schedule = Schedule::Forward;
  std::uint64_t max_steps = 0;

  bool operator==(const Trial&) const = default;
};

/// Inputs that often show faults: the first is all zeros, and in the second all words differ.
std::vector<Input> guesses();

}  // namespace shoal::lint
