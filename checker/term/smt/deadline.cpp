#include "checker/term/smt/deadline.hpp"

#include <algorithm>
#include <future>
#include <mutex>
#include <new>
#include <system_error>
#include <utility>
#include <vector>

namespace shoal::smt {
namespace {

struct Stragglers {
  std::mutex mutex;
  std::vector<std::future<void>> running;  // Each waits for its work when it is destroyed.
};

/// It is made after Z3 has been loaded, and so goes before Z3's own globals do.
Stragglers& stragglers() {
  static Stragglers all;
  return all;
}

bool is_done(const std::future<void>& work) {
  return work.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

}  // namespace

bool finishes_within(std::chrono::duration<double> time, std::function<void()> work) {
  std::future<void> started;
  try {
    // What the work owns is freed as soon as it ends, and on its own thread.
    started = std::async(std::launch::async,
                         [work = std::move(work)]() mutable { std::exchange(work, nullptr)(); });
  } catch (const std::system_error&) {
    throw std::bad_alloc();  // There is no room for a stack.
  }
  if (started.wait_for(time) == std::future_status::ready) {
    started.get();
    return true;
  }
  const std::lock_guard lock(stragglers().mutex);
  std::erase_if(stragglers().running, is_done);
  stragglers().running.push_back(std::move(started));
  return false;
}

bool has_stragglers() {
  const std::lock_guard lock(stragglers().mutex);
  return !std::all_of(stragglers().running.begin(), stragglers().running.end(), is_done);
}

}  // namespace shoal::smt
