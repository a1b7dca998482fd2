#include "checker/platform/interrupt.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <exception>

namespace shoal::platform {
namespace {

constexpr unsigned seconds_for_farewell = 5;  // It can be stuck on a full pipe.

std::array<int, 2> alarm_pipe{-1, -1};  // macOS has no unnamed semaphores.
std::atomic<int> caught_signal{0};

void wake_watcher() { [[maybe_unused]] const ssize_t written = write(alarm_pipe[1], "!", 1); }

void on_signal(int number) {
  // `timeout` and GNU parallel send a signal more than once.
  if (caught_signal.exchange(number) != 0) return;
  alarm(seconds_for_farewell);
  wake_watcher();
}

/// A signal that the process was started to ignore stays ignored.
void handle_signals(void (*handler)(int)) {
  for (const int number : {SIGINT, SIGTERM}) {
    if (std::signal(number, handler) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

}  // namespace

InterruptWatch::InterruptWatch(std::function<void()> farewell) {
  if (pipe(alarm_pipe.data()) != 0) return;
  for (const int end : alarm_pipe) fcntl(end, F_SETFD, FD_CLOEXEC);
  watcher_ = std::thread([farewell = std::move(farewell)] {
    char byte = 0;
    while (read(alarm_pipe[0], &byte, 1) < 0 && errno == EINTR) {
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
  if (!watcher_.joinable()) return;
  handle_signals(SIG_DFL);
  wake_watcher();
  watcher_.join();
  for (const int end : alarm_pipe) close(end);
}

}  // namespace shoal::platform
