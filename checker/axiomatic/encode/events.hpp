// Every event that a test may have, each with the condition under which it happens.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "checker/axiomatic/encode/problem.hpp"

namespace shoal::symbolic {

using EventId = std::uint32_t;
using SiteId = std::uint32_t;

inline constexpr std::uint32_t nobody = 0xffffffff;

/// A value or an event depends on `read` where `when` holds.
struct Dependency {
  EventId read;
  Lit when;

  bool operator==(const Dependency&) const = default;
};

/// Sorted by read.
using Dependencies = std::vector<Dependency>;

/// A word, named by terms. Accesses with the same constant address share one site; whether others
/// name the same word is a matter of values.
struct Site {
  MemoryId memory;
  std::uint32_t group;  // 0 unless the memory is per group.
  Place<TermId> place;
  Lit used;                  // Where `place` means something.
  std::uint32_t depth = 0;   // As in Link; 0 if the address is constant.
  EventId initial = nobody;  // It happens if no earlier site is the same word.
};

struct Event {
  Tags tags;
  Lit happens = always;
  std::uint32_t invocation = nobody;
  std::uint32_t order = 0;        // Rises in program order. The events of one instruction share it.
  std::uint32_t instruction = 0;  // In the source.
  SiteId site = nobody;
  TermId value = Terms::zero;        // What it writes, or the Read term of what it reads.
  EventId read = nobody;             // For the write of an atomic.
  std::uint32_t reference = 0;       // As in step::Read.
  std::uint32_t barrier_number = 0;  // As in step::Fence.
  Dependencies address{};
  Dependencies data{};
  Dependencies control{};
};

/// The index in Problem::readers of an event that reads.
inline std::uint32_t reader_of(const Event& read, const Problem& problem) {
  return problem.terms[read.value].detail;
}

/// A count of barriers passed: entry k is the condition under which it is k.
using BarrierCount = std::vector<Lit>;

struct Barrier {
  EventId event;
  BarrierCount before;
  std::uint64_t point;  // Which step of its routine, in which rounds of the loops around it.
};

/// One way for an invocation to stop.
struct Stop {
  /// Only an unfolding that asks for them has the last two: the invocation stands at a barrier that
  /// it has not passed, or is given no more steps.
  enum class Kind : std::uint8_t { End, Wait, Cut, Barrier, Halt };
  /// The events from `first` to the stop are idle where `is_idle` holds.
  struct Idle {
    EventId first;
    Lit is_idle;
  };

  Kind kind;
  std::uint32_t invocation;
  Lit when;
  BarrierCount barriers;
  EventId farewell = nobody;   // See `add_farewells`.
  std::uint32_t step = 0;      // Of a Wait, the head of its loop; of the last two, the next step.
  EventId end = 0;             // Its invocation's events so far come before this one.
  std::vector<Idle> rounds{};  // Of a Wait.
};

/// An invocation, and the head of a loop in its routine.
using LoopId = std::pair<std::uint32_t, std::uint32_t>;

/// The events [first, end) of a round that may be idle.
struct IdleRound {
  LoopId loop;
  EventId first;
  EventId end;
  bool renews_dependencies;  // A live register may take its value from another read than before.
};

/// A write of undefined to each word of a memory. It becomes events once all sites are known.
struct Havoc {
  MemoryId memory;
  std::uint32_t group;
  Event event;
};

/// Throws OutOfReach if that is too many.
void check_event_count(std::size_t count);

struct Events {
  std::vector<Event> list;
  std::vector<Site> sites;
  std::vector<Barrier> barriers;
  std::vector<Stop> stops;
  std::vector<Havoc> havocs;
  std::vector<IdleRound> idle_rounds;

  EventId add(Event event);
  SiteId site(const Site& site);
};

}  // namespace shoal::symbolic
