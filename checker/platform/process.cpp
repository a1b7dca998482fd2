#include "checker/platform/process.hpp"

#include <fmt/core.h>

namespace shoal::platform {

std::optional<std::string> Process::next_line(std::chrono::duration<double> patience) {
  const auto began = std::chrono::steady_clock::now();
  std::size_t end = 0;
  while ((end = unread_.find('\n', read_)) == std::string::npos) {
    // Its own children may keep the pipe open after it has gone.
    const bool had_ended = has_ended();
    if (exchange()) continue;
    if (had_ended) return std::nullopt;
    if (std::chrono::steady_clock::now() - began > patience) {
      has_hung_ = true;
      throw ProcessError(
          fmt::format("the device hung: it made no progress for {:g} s", patience.count()));
    }
  }
  std::string line = unread_.substr(read_, end - read_);
  read_ = end + 1;
  if (line.ends_with('\r')) line.pop_back();
  return line;
}

}  // namespace shoal::platform
