#include "checker/support/pool.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "checker/platform/host.hpp"

namespace shoal {
namespace {

/// How many results may wait behind a slow job. It keeps memory flat, however long the suite.
constexpr std::size_t max_waiting = 1024;

class Pool {
 public:
  Pool(std::size_t count, int idle_cores, const Job& job)
      : count_(count), job_(&job), idle_cores_(idle_cores) {}

  void work() {
    std::unique_lock lock(mutex_);
    try {
      while (wait_for_room(lock)) do_next_job(lock);
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      if (!failure_) failure_ = std::current_exception();
      room_.notify_all();
    }
    ++idle_cores_;
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  [[nodiscard]] bool over() const { return failure_ || delivered_ + waiting_.size() == count_; }

  /// False if no job is left.
  bool wait_for_room(std::unique_lock<std::mutex>& lock) {
    const auto ready = [&] { return over() || waiting_.size() < max_waiting; };
    if (!ready()) {
      ++idle_cores_;
      room_.wait(lock, ready);
      --idle_cores_;
    }
    return !over();
  }

  void do_next_job(std::unique_lock<std::mutex>& lock) {
    const std::size_t index = delivered_ + waiting_.size();
    waiting_.emplace_back();
    lock.unlock();
    Delivery delivery = (*job_)(index, idle_cores_);
    lock.lock();
    waiting_[index - delivered_] = std::move(delivery);
    deliver_ready(lock);
  }

  /// A delivery's place stays at the front, empty, while it runs, so no other can start.
  void deliver_ready(std::unique_lock<std::mutex>& lock) {
    while (!failure_ && !waiting_.empty() && waiting_.front()) {
      const Delivery delivery = std::exchange(waiting_.front(), nullptr);
      lock.unlock();
      delivery();
      lock.lock();
      waiting_.pop_front();
      ++delivered_;
      room_.notify_all();
    }
  }

  std::size_t count_;
  const Job* job_;
  std::atomic<int> idle_cores_;
  std::mutex mutex_;
  std::condition_variable room_;
  std::size_t delivered_ = 0;
  std::deque<Delivery>
      waiting_;  // Of each job that is started and not delivered; empty until done.
  std::exception_ptr failure_;
};

}  // namespace

void run_in_order(std::size_t count, unsigned cores, const Job& job) {
  if (cores == 0) cores = platform::available_cores();
  const std::size_t workers = std::clamp<std::size_t>(count, 1, cores);
  Pool pool(count, static_cast<int>(cores - workers), job);
  std::vector<std::thread> threads;
  threads.reserve(workers - 1);
  while (threads.size() + 1 < workers) {
    try {
      threads.emplace_back([&] { pool.work(); });
    } catch (const std::system_error&) {
      break;  // The system has no more threads to give, and fewer will do.
    }
  }
  pool.work();
  for (std::thread& thread : threads) thread.join();
  pool.rethrow_failure();
}

}  // namespace shoal
