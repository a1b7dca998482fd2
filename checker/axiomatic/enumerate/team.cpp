#include "checker/axiomatic/enumerate/team.hpp"

#include <system_error>

namespace shoal::enumerate {

void Team::guard(const Job& job) {
  try {
    job();
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!stopped_.exchange(true)) failure_ = std::current_exception();
  }
}

void Team::run(const Job& job) {
  guard(job);
  for (std::unique_lock lock(mutex_); !threads_.empty(); lock.lock()) {
    std::thread thread = std::move(threads_.back());
    threads_.pop_back();
    lock.unlock();
    ++*options_.idle_cores;  // This thread's, while it only waits.
    thread.join();
    --*options_.idle_cores;
  }
  if (failure_) std::rethrow_exception(failure_);
}

bool Team::offer(Job job) {
  std::atomic<int>& idle = *options_.idle_cores;
  if (int count = idle; count <= 0 || !idle.compare_exchange_strong(count, count - 1)) return false;
  try {
    const std::lock_guard lock(mutex_);
    threads_.emplace_back([this, &idle, job = std::move(job)] {
      guard(job);
      ++idle;
    });
    return true;
  } catch (const std::system_error&) {
    ++idle;
    return false;
  }
}

void Team::report(std::uint64_t steps, std::uint64_t deductions, std::uint64_t states) {
  if (options_.progress != nullptr) {
    options_.progress->steps += steps;
    options_.progress->states += states;
  }
  budget_.check();
  budget_.spend(deductions);
  if (max_steps_ && (steps_ += steps) > *max_steps_)
    throw OutOfReach("the search is taking too many steps");
}

}  // namespace shoal::enumerate
