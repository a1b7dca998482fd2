#include "checker/platform/interrupt.hpp"

#include <atomic>
#include <cstdio>
#include <exception>

#include "checker/platform/windows/system.hpp"

namespace shoal::platform {
namespace {

constexpr DWORD milliseconds_for_farewell = 5000;  // It can be stuck on a full pipe.

HANDLE wake_watcher = nullptr;
std::atomic<bool> is_interrupted{false};

/// Windows runs this on a thread of its own.
BOOL WINAPI on_interrupt(DWORD /*event*/) {
  is_interrupted = true;
  SetEvent(wake_watcher);
  Sleep(milliseconds_for_farewell);
  return FALSE;
}

}  // namespace

InterruptWatch::InterruptWatch(std::function<void()> farewell) {
  if (wake_watcher == nullptr) wake_watcher = CreateEventW(nullptr, FALSE, FALSE, nullptr);
  watcher_ = std::thread([farewell = std::move(farewell)] {
    WaitForSingleObject(wake_watcher, INFINITE);
    if (!is_interrupted) return;
    try {
      farewell();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "shoal: error: %s\n", error.what());
    }
    TerminateProcess(GetCurrentProcess(), CONTROL_C_EXIT);
  });
  SetConsoleCtrlHandler(on_interrupt, TRUE);
}

InterruptWatch::~InterruptWatch() {
  SetConsoleCtrlHandler(on_interrupt, FALSE);
  SetEvent(wake_watcher);
  watcher_.join();
}

}  // namespace shoal::platform
