// How a search ends when it cannot finish.
#pragma once

#include <chrono>
#include <optional>
#include <stdexcept>

#include "checker/support/options.hpp"

namespace shoal {

/// The search was cut short. The message says why, and becomes Outcome::undecided.
class Undecided : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The same, where another engine may do better.
class OutOfReach : public Undecided {
 public:
  using Undecided::Undecided;
};

// Limits on a search that stands behind another, counted in deductions so that the answer is the
// same on every machine. There are about fifty million a second.
inline constexpr std::uint64_t brief_effort = 5'000'000;   // To add detail to a verdict.
inline constexpr std::uint64_t full_effort = 500'000'000;  // To reach one, without --timeout.

/// The time that one test may take, from now.
class Budget {
 public:
  explicit Budget(const CheckOptions& options);

  /// The time that is left of `whole`, and no more than `effort` deductions.
  Budget(const Budget& whole, std::optional<std::uint64_t> effort)
      : start_(whole.start_), limit_(whole.limit_), effort_(effort) {}

  /// Any thread may call it. It throws Undecided if the effort is used up.
  void spend(std::uint64_t deductions) const;
  [[nodiscard]] std::optional<std::uint64_t> effort() const { return effort_; }
  [[nodiscard]] std::uint64_t spent() const { return spent_; }
  /// Whether the time or the effort is used up.
  [[nodiscard]] bool is_spent() const;

  /// Throws Undecided if the time is up.
  void check() const;
  [[noreturn]] void expire() const;
  [[nodiscard]] std::optional<std::chrono::duration<double>> left() const;

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::optional<std::chrono::duration<double>> limit_;
  std::optional<std::uint64_t> effort_;
  mutable std::atomic<std::uint64_t> spent_{0};
};

}  // namespace shoal
