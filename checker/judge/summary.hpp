// What each invocation does in any execution that gives a dump, with an unknown for each value
// that depends on the others. It is a thread-modular symbolic execution: it assumes no order of the
// invocations but that of their barriers, so it covers the weak executions too.
#pragma once

#include <span>
#include <vector>

#include "checker/judge/evidence.hpp"
#include "checker/judge/ranges.hpp"

namespace shoal::judging {

/// An access to a UAV, or an atomic on shared memory.
struct Deed {
  std::uint32_t invocation;
  std::uint32_t phase;  // How many barriers come before it.
  std::uint32_t step;
  MemoryId memory;
  Form index;    // Of its word in the memory, if that has a size.
  WordId word;   // Or `nobody`, if it depends on unknowns. Shared words count from 0 as well.
  Form happens;  // These three are tests.
  Form writes{};
  Form condition{};  // Of an atomic: whether it writes, if it happens.
  Form found{};      // If it reads.
  Form left{};       // If it writes.
  bool reads = false;
  bool is_atomic = false;
  std::uint8_t family = 0;
  /// A deed that changes a claimed word, and is made exactly if this one happens.
  std::uint32_t claim = nobody;
};

/// The atomics on one word of shared memory between two barriers.
struct SharedChain {
  Form first;
  Form last;
  std::vector<std::uint32_t> deeds;
};

/// One word of each record that a group has gathered in shared memory.
struct Pool {
  Word first_ticket;
  std::vector<std::pair<Word, std::uint32_t>> records;  // Sorted: a value, and its ticket's deed.
  std::vector<Form> places;  // An unknown for the value at each ticket's place, made in a row.
};

struct Summary {
  Ranges ranges;
  std::vector<Deed> deeds;  // Those of one invocation are in program order.
  std::vector<SharedChain> chains;
  std::vector<Pool> pools;
  /// An invocation that has no way through its code which fits the dump.
  std::optional<std::uint32_t> stuck;
  /// If not empty, why it may not cover every execution. Then it only serves to guide a run.
  std::string doubt;
};

/// For a dispatch. Throws OutOfReach, saying what it cannot follow.
Summary summarise(const System& system, Evidence& evidence);

/// What atomics leave, if all happen, and they commute whatever the unknowns are.
std::optional<Word> fold(const Summary& summary, Word first, std::span<const std::uint32_t> deeds);

/// Where the words of shared memory lie among a group's: the first of each memory, then the end.
std::vector<WordId> shared_layout(const System& system);

}  // namespace shoal::judging
