// Last words on Ctrl-C.
#pragma once

#include <functional>
#include <thread>

namespace shoal::platform {

/// While it lives, SIGINT and SIGTERM first run `farewell` on a thread of its own, and then end the
/// process as they would have. There is one at a time.
class InterruptWatch {
 public:
  explicit InterruptWatch(std::function<void()> farewell);
  ~InterruptWatch();
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;

 private:
  std::thread watcher_;
};

}  // namespace shoal::platform
