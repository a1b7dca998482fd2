// Runs one invocation on its own, guessing what each read returns.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "model/ir/system.hpp"

namespace shoal::reference {

struct Location {
  MemoryId memory = 0;
  std::uint32_t group = 0;  // 0 unless the memory is per group.
  Place<Word> place{};

  auto operator<=>(const Location&) const = default;
};

/// Some reads of a run, by their index among its events.
using Reads = std::set<std::size_t>;

struct Event {
  Tags tags{};
  std::optional<Location> location{};  // None for a fence.
  Value value{};
  bool havoc = false;                        // It stands for a write to each word of the memory.
  std::size_t instruction = 0;               // Counts the instructions that the invocation has run.
  std::optional<std::size_t> barrier{};      // Counts the barriers before it.
  std::optional<std::size_t> atomic_read{};  // Of the write of an atomic.
  std::uint32_t reference = 0;
  std::uint32_t number = 0;  // Of a Vulkan control barrier.
  Reads address{};
  Reads data{};
  Reads control{};
  Reads operands{};  // What a written value is computed from, an atomic's own read too.
};

struct Run {
  std::vector<Event> events;
  std::vector<Value> slots;
  std::size_t barriers = 0;
};

/// What a read of each word may return, besides its initial value and undefined.
using Guesses = std::map<Location, std::set<Value>>;

Value initial_value(const System& system, const Location& location);

/// Every run of an invocation whose loops end whatever it reads, or nothing if there are more than
/// `limit`.
std::optional<std::vector<Run>> runs_of(const System& system, const Invocation& invocation,
                                        const Guesses& guesses, std::size_t limit);

}  // namespace shoal::reference
