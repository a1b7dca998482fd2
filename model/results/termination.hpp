// Whether a test always ends under a progress model, and an execution that does not.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/ir/system.hpp"
#include "model/results/outcome.hpp"

namespace shoal {

/// Which units are owed steps (Sorensen, Evrard and Donaldson, CONCUR 2018). Each promises all that
/// the later ones do, except that Hsa and Obe promise different things.
enum class Scheduler : std::uint8_t {
  Fair,    // All.
  Lobe,    // Each that is numbered no higher than one that has taken a step.
  HsaObe,  // Those of the next two.
  Hsa,     // The lowest-numbered that can take a step.
  Obe,     // Each that has taken a step.
  Unfair,  // None.
};
inline constexpr auto scheduler_names =
    std::to_array<std::string_view>({"fair", "lobe", "hsa+obe", "hsa", "obe", "unfair"});
inline constexpr std::array all_schedulers = {Scheduler::Fair, Scheduler::Lobe, Scheduler::HsaObe,
                                              Scheduler::Hsa,  Scheduler::Obe,  Scheduler::Unfair};

constexpr std::string_view name_of(Scheduler scheduler) {
  return scheduler_names[static_cast<std::size_t>(scheduler)];
}

/// Whether what ends under `b` ends under `a`.
constexpr bool promises_all_of(Scheduler a, Scheduler b) {
  return a <= b && (a != Scheduler::Hsa || b != Scheduler::Obe);
}

inline constexpr const char* hang_flag = "hang";

/// An execution that never ends: some events, and then a cycle of them or a deadlock.
struct Hang {
  struct Event {
    enum class Kind : std::uint8_t { Read, Write, Barrier };
    Kind kind;
    std::uint32_t invocation;
    std::uint32_t instruction;
    WordProbe word{};
    Value value{};
    std::optional<std::uint32_t> source{};  // Of a read, unless it takes the first value.
    bool repeats = false;
  };

  /// An invocation that has not ended.
  struct Waiter {
    enum class Kind : std::uint8_t {
      Spins,    // It goes round a loop, and changes no word.
      Writes,   // It goes round a loop that changes a word.
      Barrier,  // It stands at a barrier that never opens.
      Follows,  // It may start only after another has ended.
      Starved,  // It could take a step, but is given none.
    };
    Kind kind;
    std::uint32_t invocation;
    std::uint32_t instruction = 0;
    std::optional<WordProbe> word{};  // What its loop reads, or else writes.
    Value value{};
    bool has_started = true;
  };

  std::vector<Waiter> waiters{};  // In the order of Waiter::Kind.
  /// Each invocation's are in program order. Those that cannot bear on the hang are left out, and
  /// of a long execution, so are those far from it.
  std::vector<Event> events{};
  std::vector<InputWord> inputs{};
  bool is_interleaving = true;   // Otherwise it is known only that the memory model allows it.
  bool tests_undefined = false;  // Some branch that it takes tests an undefined value.
};

struct Termination {
  enum class Answer : std::uint8_t { Undecided, Yes, No };

  Scheduler scheduler = Scheduler::Fair;
  Answer answer = Answer::Undecided;
  std::string reason{};  // Why it is Undecided.
  Hang hang{};           // If the answer is No.
};

/// What a check of a test says of its progress.
struct ProgressReport {
  std::vector<Termination> asked{};
  std::optional<std::string> cut_short{};  // Why `hang_flag` may have been missed.
};

constexpr std::string_view name_of(Termination::Answer answer) {
  constexpr auto names = std::to_array<std::string_view>({"Undecided", "Yes", "No"});
  return names[static_cast<std::size_t>(answer)];
}

}  // namespace shoal
