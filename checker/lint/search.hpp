// Looks for faults: by runs on guessed inputs, and then on those that Z3 finds.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "checker/lint/run.hpp"
#include "checker/lint/trace.hpp"

namespace shoal::lint {

/// Steps, for a run that is known or meant to show a fault.
inline constexpr std::uint64_t replay_steps = 30'000'000;

/// Some limits.
inline constexpr std::string_view too_many_faults = "There are too many faults to list them all.";
inline constexpr std::string_view never_ended =
    "The shader did not end in any run, so faults late in it may be missed.";
inline constexpr std::string_view three_orders =
    "What the shader does depends on the order of its atomics; three orders were tried.";

struct Sighting {
  Fault fault;
  Trial trial;                    // It shows the fault.
  std::optional<Input> hidden{};  // An input with which the shader ended without it.
  bool guessed = false;           // A guess shows it.
};

/// What the searches at the earlier sizes of wave leave to the next.
struct Carried {
  /// The first search has half of the usual allowances, and the others share the rest.
  [[nodiscard]] std::size_t share() const {
    return sizes == 1 ? 1 : is_first ? 2 : 2 * (sizes - 1);
  }

  std::size_t sizes = 1;
  bool is_first = true;
  std::map<FaultKey, Trial> trials{};  // Each showed that fault.
  std::set<FaultKey> warnings{};       // No size can make these errors.
};

struct Search {
  const Subject& subject;
  const Budget& budget;
  Carried& carried;
  Groups groups{};  // Those that each run has.
  std::map<FaultKey, Sighting> sightings{};
  std::vector<std::string> limits{};
  std::set<std::uint32_t> unexplained{};  // Of every Run.
  std::optional<Trace> trace{};           // Unless the guesses are known to cover everything.

  /// Runs a trial, and keeps what it shows.
  Run attempt(const Trial& trial, const Budget& within);
  Trace& traced() { return trace ? *trace : trace.emplace(trace_of(subject, budget)); }
  [[nodiscard]] bool runs_every_group() const { return groups.size() == volume(subject.grid); }
  [[nodiscard]] std::vector<Schedule> schedules() const;
};

/// Each of these throws Undecided if it cannot finish, and leaves what it found so far.
void try_guesses(Search& search);
void query_candidates(Search& search);

/// Whether the `whole` engine proves that the orders which were not tried have no fault either.
bool other_orders_are_faultless(const Search& search);

}  // namespace shoal::lint
