// Standard output and standard error, with a line of progress while a terminal waits.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <thread>

#include "checker/suite.hpp"

namespace shoal::commands {

class Console {
 public:
  /// What Progress::steps counts.
  enum class Unit : std::uint8_t { Steps, Instances };

  explicit Console(std::size_t files, Unit unit = Unit::Steps);
  ~Console();
  Console(const Console&) = delete;
  Console(Console&&) = delete;
  Console& operator=(const Console&) = delete;
  Console& operator=(Console&&) = delete;

  /// Where checks should count their work, or null if nobody is watching.
  Progress* progress() { return ticker_.joinable() ? &progress_ : nullptr; }

  /// Throws std::system_error if standard output cannot be written.
  void print(const Report& report);

 private:
  void tick();
  void erase_progress();

  std::size_t files_;
  Unit unit_;
  std::size_t printed_ = 0;
  bool progress_shown_ = false;
  bool closing_ = false;
  Progress progress_;
  std::mutex mutex_;
  std::condition_variable closed_;
  std::thread ticker_;
};

}  // namespace shoal::commands
