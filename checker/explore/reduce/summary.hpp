// What one transaction does, as terms on the words that it finds. See transactions.hpp.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "checker/explore/reduce/ways.hpp"

namespace shoal::explore {

/// The fences that an invocation passes between two accesses, as steps of its routine.
using Fences = std::vector<std::uint32_t>;

struct Summary {
  enum class Role : std::uint8_t {
    Retried,  // The word of a retry loop.
    Counted,  // It gets only blind atomics, which depend on what that loop found.
    Lock,
    Guarded,
    Read,  // In a critical section that does not write it.
  };
  struct Part {
    Address address;
    Role role;
    Cell result;  // What it leaves, where part i held `found(i)`.
    bool has_loads = false;
    bool has_stores = false;
    std::set<std::uint32_t> blind_steps{};
    std::uint8_t family = 0;  // Of those.
  };
  struct Section {
    Cell held;  // What the holder leaves in a spin lock. For a ticket lock, probe 0 is its ticket.
    std::size_t released = 0;  // The part by which it lets the next one in.
    /// It is known to wait for a holder only if that has left the same value.
    bool needs_same_value = false;
    std::set<Fences> openings{};  // On each path, those before its first access,
    std::set<Fences> closings{};  // and those after its last.
  };

  static Cell found(Names& names, std::size_t part) {
    return names.probe(static_cast<std::uint32_t>(part + 1));
  }

  std::vector<Part> parts;  // The retried word or the lock is first.
  std::optional<Section> section{};
  /// The invocation afterwards. Only after a draw does that depend on what it found.
  exec::Thread<Cell> thread{};
  std::vector<std::uint32_t> rounds{};
  Fences last_fences{};
  std::vector<PrivateStore> stores{};  // Of a draw, with the steps of its routine.
};

enum class Transaction : std::uint8_t {
  Retry,
  SpinLock,
  TicketLock,
  Draw,  // A retry loop that exchanges or adds a constant, and uses what it replaced.
};

/// What an invocation begins with its next access, if that is a transaction of this kind.
std::optional<Summary> summary_of(Machine& machine, std::uint32_t id, const Address& address,
                                  Transaction kind);

}  // namespace shoal::explore
