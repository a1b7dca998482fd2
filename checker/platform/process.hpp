// A child process that is written to, and answers in lines.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace shoal::platform {

struct Launch {
  std::vector<std::string> words;
  std::vector<std::string> environment{};  // NAME=VALUE, over that of this process.

  bool operator==(const Launch&) const = default;
};

class ProcessError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Process {
 public:
  /// Throws ProcessError.
  explicit Process(const Launch& launch);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  /// Closes its input, and kills it and its children if it does not then end.
  ~Process();

  /// The bytes go out while lines are awaited.
  void send(const std::string& bytes) { unsent_ += bytes; }
  /// Of its output or its errors. Nothing if it has ended. Throws ProcessError if it stays silent.
  std::optional<std::string> next_line(std::chrono::duration<double> patience);
  /// "exited with status 1", once it has ended.
  [[nodiscard]] std::string ending() const;
  [[nodiscard]] bool has_succeeded() const { return status_ == 0; }

 private:
  bool has_ended();
  /// Whether any bytes came.
  bool exchange();

  struct Child;  // What the system knows it and its pipes by.
  std::unique_ptr<Child> child_;
  std::optional<int> status_;
  bool has_hung_ = false;
  std::string unsent_;
  std::size_t sent_ = 0;
  std::string unread_;
  std::size_t read_ = 0;
};

}  // namespace shoal::platform
