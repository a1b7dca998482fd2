#include "checker/platform/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <system_error>
#include <thread>
#include <utility>

#ifdef __APPLE__
extern char** environ;
#endif

namespace shoal::platform {
namespace {

/// No child inherits its ends.
bool open_pipe(std::array<int, 2>& ends) {
#ifdef __APPLE__
  return pipe(ends.data()) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
         fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
#else
  return pipe2(ends.data(), O_CLOEXEC) == 0;
#endif
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> environment_with(std::vector<std::string> settings) {
  for (char** each = environ; *each != nullptr; ++each) {
    const std::string_view setting = *each;
    const std::string_view name = setting.substr(0, setting.find('=') + 1);
    if (std::none_of(settings.begin(), settings.end(),
                     [&](const std::string& own) { return own.starts_with(name); }))
      settings.emplace_back(setting);
  }
  return settings;
}

}  // namespace

struct Process::Child {
  pid_t id = 0;
  /// The reading end stays open here too, so that a write never raises SIGPIPE.
  std::array<int, 2> input{-1, -1};
  int output = -1;
};

Process::Process(const Launch& launch) : child_(std::make_unique<Child>()) {
  std::array<int, 2> output{-1, -1};
  int error = open_pipe(child_->input) && open_pipe(output) ? 0 : errno;
  child_->output = output[0];
  if (error == 0) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, child_->input[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, output[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, output[1], STDERR_FILENO);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    std::vector<std::string> words = launch.words;
    std::vector<std::string> settings = environment_with(launch.environment);
    error = posix_spawnp(&child_->id, words[0].c_str(), &files, &attributes,
                         pointers_to(words).data(), pointers_to(settings).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
  }
  close(output[1]);
  if (error != 0) {
    for (const int file : {child_->input[0], child_->input[1], child_->output}) close(file);
    throw ProcessError(fmt::format("cannot start {}: {}", launch.words[0],
                                   std::generic_category().message(error)));
  }
  fcntl(child_->input[1], F_SETFL, O_NONBLOCK);
}

Process::~Process() {
  close(child_->input[1]);
  const auto wait = [&] {
    for (int i = 0; i < 1000 && !has_ended(); ++i)
      std::this_thread::sleep_for(std::chrono::milliseconds(3));
  };
  if (!has_hung_) wait();
  for (const int signal : {SIGTERM, SIGKILL}) {
    if (has_ended()) break;
    kill(-child_->id, signal);
    wait();
  }
  close(child_->input[0]);
  close(child_->output);
}

bool Process::has_ended() {
  int status = 0;
  if (!status_ && waitpid(child_->id, &status, WNOHANG) != 0) status_ = status;
  return status_.has_value();
}

bool Process::exchange() {
  std::array<pollfd, 2> files = {
      {{child_->output, POLLIN, 0}, {unsent_.empty() ? -1 : child_->input[1], POLLOUT, 0}}};
  if (poll(files.data(), files.size(), 50) <= 0) return false;
  if (files[1].revents != 0) {
    const ssize_t count = write(child_->input[1], unsent_.data() + sent_, unsent_.size() - sent_);
    if (count > 0) sent_ += static_cast<std::size_t>(count);
    if (sent_ == unsent_.size()) unsent_.resize(sent_ = 0);
  }
  if (files[0].revents == 0) return false;
  std::array<char, 1 << 16> buffer;
  const ssize_t count = read(child_->output, buffer.data(), buffer.size());
  if (count == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  if (count <= 0) return false;
  unread_.erase(0, std::exchange(read_, 0)).append(buffer.data(), static_cast<std::size_t>(count));
  return true;
}

std::string Process::ending() const {
  const int status = status_.value_or(0);
  return WIFSIGNALED(status) ? fmt::format("was ended by signal {}", WTERMSIG(status))
                             : fmt::format("exited with status {}", WEXITSTATUS(status));
}

}  // namespace shoal::platform
