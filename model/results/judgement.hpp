// What a model says of the states that a device gave.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/results/states.hpp"

namespace shoal {

struct Ruling {
  /// From the best to the worst.
  enum class Kind : std::uint8_t { Allowed, Undecided, Forbidden };

  Kind kind = Kind::Allowed;
  std::string reason{};
  /// If allowed, the order of their atomics, word by word; if forbidden, those that no order fits.
  /// Either may be unknown, and so empty.
  std::vector<std::uint32_t> invocations{};
};

struct JudgedState {
  std::vector<Value> state;
  std::uint64_t count;
  Ruling ruling{};
};

struct Judgement {
  std::vector<JudgedState> seen;  // Sorted.
  std::optional<States> unseen;   // Allowed, if the allowed states could be listed.
  std::uint64_t abandoned = 0;
  std::uint64_t filtered = 0;  // Instances that the test's filter left out.

  /// With no instance at all, nothing has passed.
  [[nodiscard]] Ruling::Kind worst() const {
    Ruling::Kind kind =
        seen.empty() && filtered == 0 ? Ruling::Kind::Undecided : Ruling::Kind::Allowed;
    for (const JudgedState& each : seen) kind = std::max(kind, each.ruling.kind);
    return kind;
  }
};

}  // namespace shoal
