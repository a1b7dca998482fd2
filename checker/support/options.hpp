// How to check a test.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace shoal {

enum class Engine : std::uint8_t { Auto, Enumerate, Smt, Whole };

inline constexpr std::array<std::string_view, 4> engine_names = {"auto", "enumerate", "smt",
                                                                 "whole"};

/// The ways in which the `whole` engine leaves orders out. None changes a verdict.
struct Reductions {
  bool commuting = true;     // Accesses whose order cannot be seen do not conflict.
  bool symmetry = true;      // Invocations that could swap places are tried in one order.
  bool independence = true;  // Invocations that cannot meet are tried in one order.
  bool merging = true;       // A state is gone on from only once.
  bool tickets = true;       // What counters and exchanges return are names.
  bool payloads = true;      // So are the registers in which invocations differ.
  bool retries = true;       // A read and the compare-exchange that it prepares are one step.
  bool waits = true;         // A round that would change nothing is not run.
  bool value_sets = true;    // Races whose winner changes nothing are run in one order.
  bool transactions = true;  // So are retry loops and critical sections that commute.
};

/// Counters that another thread may read while checks run.
struct Progress {
  std::atomic<std::uint64_t> states{0};
  std::atomic<std::uint64_t> steps{0};
};

struct CheckOptions {
  Engine engine = Engine::Auto;
  /// How often any loop that is not a wait may go round. If not given, a loop that constants
  /// control runs to its end, and any other has the bound `default_unroll`.
  std::optional<std::uint32_t> unroll{};
  std::size_t max_states = 100'000;
  std::optional<std::chrono::duration<double>> timeout{};
  /// Cores that nobody is using. A long search takes threads from here and gives them back; with
  /// none it stays on the caller's thread.
  std::atomic<int>* idle_cores = nullptr;
  /// A search keeps to one thread for this long, since to start another and merge its states costs
  /// more than a short search gains.
  std::chrono::milliseconds solo_time{25};
  Progress* progress = nullptr;
  bool vectors = true;  // Use the processor's vector instructions.
  Reductions reductions{};
};

inline constexpr std::uint32_t default_unroll = 4;

}  // namespace shoal
