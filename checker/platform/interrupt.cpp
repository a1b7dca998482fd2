#include "checker/platform/interrupt.hpp"

#include <semaphore.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <exception>

namespace shoal::platform {
namespace {

constexpr unsigned seconds_for_farewell = 5;  // It can be stuck on a full pipe.

sem_t wake_watcher;
std::atomic<int> caught_signal{0};

void on_signal(int number) {
  // `timeout` and GNU parallel send a signal more than once.
  if (caught_signal.exchange(number) != 0) return;
  alarm(seconds_for_farewell);
  sem_post(&wake_watcher);
}

/// A signal that the process was started to ignore stays ignored.
void handle_signals(void (*handler)(int)) {
  for (const int number : {SIGINT, SIGTERM}) {
    if (std::signal(number, handler) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

}  // namespace

InterruptWatch::InterruptWatch(std::function<void()> farewell) {
  sem_init(&wake_watcher, 0, 0);
  watcher_ = std::thread([farewell = std::move(farewell)] {
    while (sem_wait(&wake_watcher) != 0) {
    }
    if (caught_signal == 0) return;
    try {
      farewell();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "shoal: error: %s\n", error.what());
    }
    std::signal(caught_signal, SIG_DFL);
    std::raise(caught_signal);
  });
  handle_signals(on_signal);
}

InterruptWatch::~InterruptWatch() {
  handle_signals(SIG_DFL);
  sem_post(&wake_watcher);
  watcher_.join();
}

}  // namespace shoal::platform
