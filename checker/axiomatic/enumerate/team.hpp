// The threads of one query, and what they have found. A search starts on the caller's thread; each
// time a core is idle, a running search gives a new thread its largest untried part.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "checker/support/budget.hpp"

namespace shoal::enumerate {

class Team {
 public:
  using Job = std::function<void()>;

  /// With `max_steps`, a query that takes more throws OutOfReach.
  Team(const CheckOptions& options, const Budget& budget, std::optional<std::uint64_t> max_steps)
      : options_(options), budget_(budget), max_steps_(max_steps) {}

  /// Runs a job, and waits for all that it starts. Throws what the first of them to fail threw.
  void run(const Job& job);

  /// If a core is idle, starts the job on it and gives true.
  bool offer(Job job);
  [[nodiscard]] bool has_idle_core() const {
    return options_.idle_cores != nullptr && *options_.idle_cores > 0 &&
           std::chrono::steady_clock::now() - start_ >= options_.solo_time;
  }

  /// Each thread calls this now and then. It throws if the query is to be given up.
  void report(std::uint64_t steps, std::uint64_t deductions, std::uint64_t states);

  /// The query has its answer, or never will.
  void stop() { stopped_ = true; }
  [[nodiscard]] bool stopped() const { return stopped_.load(std::memory_order_relaxed); }

 private:
  void guard(const Job& job);

  const CheckOptions& options_;
  const Budget& budget_;
  std::optional<std::uint64_t> max_steps_;
  std::atomic<std::uint64_t> steps_{0};
  std::atomic<bool> stopped_{false};
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::vector<std::thread> threads_;
  std::exception_ptr failure_;
};

}  // namespace shoal::enumerate
