#include "checker/commands/console.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <chrono>
#include <cstdio>
#include <string_view>
#include <system_error>
#include <utility>
#include "checker/platform/host.hpp"

namespace shoal::commands {
namespace {

constexpr std::chrono::milliseconds quiet_time{500};
constexpr std::chrono::milliseconds tick_time{100};

bool write(std::FILE* stream, std::string_view text) {
  return text.empty() || (std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
                          std::fflush(stream) == 0);
}

}  // namespace

Console::Console(std::size_t files, Unit unit) : files_(files), unit_(unit) {
  if (platform::is_standard_error_a_terminal()) ticker_ = std::thread([this] { tick(); });
}

Console::~Console() {
  if (!ticker_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    erase_progress();
  }
  closed_.notify_one();
  ticker_.join();
}

void Console::print(const Report& report) {
  const std::lock_guard lock(mutex_);
  erase_progress();
  ++printed_;
  write(stderr, report.messages);
  if (!write(stdout, report.output)) {
    throw std::system_error(errno, std::generic_category(), "cannot write the output");
  }
}

void Console::tick() {
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  for (auto pause = quiet_time; !closed_.wait_for(lock, pause, [&] { return closing_; });
       pause = tick_time) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    const std::string work =
        unit_ == Unit::Instances
            ? fmt::format("{} instances", progress_.steps.load())
            : fmt::format("{} states, {} steps", progress_.states.load(), progress_.steps.load());
    write(stderr, fmt::format("\r{} of {} done, {}, {:.1f} s\x1b[K", printed_, files_, work,
                              elapsed.count()));
    progress_shown_ = true;
  }
}

void Console::erase_progress() {
  if (std::exchange(progress_shown_, false)) write(stderr, "\r\x1b[K");
}

}  // namespace shoal::commands
