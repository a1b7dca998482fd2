#include "checker/platform/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <system_error>
#include <thread>
#include <utility>

namespace shoal::platform {
namespace {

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

Process::Process(const Launch& launch) {
  std::array<int, 2> output{-1, -1};
  int error =
      pipe2(input_.data(), O_CLOEXEC) == 0 && pipe2(output.data(), O_CLOEXEC) == 0 ? 0 : errno;
  output_ = output[0];
  if (error == 0) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, input_[0], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, output[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, output[1], STDERR_FILENO);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    std::vector<std::string> words = launch.words;
    std::vector<std::string> settings = environment_with(launch.environment);
    error = posix_spawnp(&id_, words[0].c_str(), &files, &attributes, pointers_to(words).data(),
                         pointers_to(settings).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
  }
  close(output[1]);
  if (error != 0) {
    for (const int file : {input_[0], input_[1], output_}) close(file);
    throw ProcessError(fmt::format("cannot start {}: {}", launch.words[0],
                                   std::generic_category().message(error)));
  }
  fcntl(input_[1], F_SETFL, O_NONBLOCK);
}

Process::~Process() {
  close(input_[1]);
  const auto wait = [&] {
    for (int i = 0; i < 1000 && !has_ended(); ++i)
      std::this_thread::sleep_for(std::chrono::milliseconds(3));
  };
  if (!has_hung_) wait();
  for (const int signal : {SIGTERM, SIGKILL}) {
    if (has_ended()) break;
    kill(-id_, signal);
    wait();
  }
  close(input_[0]);
  close(output_);
}

bool Process::has_ended() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) != 0) status_ = status;
  return status_.has_value();
}

bool Process::exchange() {
  std::array<pollfd, 2> files = {
      {{output_, POLLIN, 0}, {unsent_.empty() ? -1 : input_[1], POLLOUT, 0}}};
  if (poll(files.data(), files.size(), 50) <= 0) return false;
  if (files[1].revents != 0) {
    const ssize_t count = write(input_[1], unsent_.data() + sent_, unsent_.size() - sent_);
    if (count > 0) sent_ += static_cast<std::size_t>(count);
    if (sent_ == unsent_.size()) unsent_.resize(sent_ = 0);
  }
  if (files[0].revents == 0) return false;
  std::array<char, 1 << 16> buffer;
  const ssize_t count = read(output_, buffer.data(), buffer.size());
  if (count == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  if (count <= 0) return false;
  unread_.erase(0, std::exchange(read_, 0)).append(buffer.data(), static_cast<std::size_t>(count));
  return true;
}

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

std::string Process::ending() const {
  const int status = status_.value_or(0);
  return WIFSIGNALED(status) ? fmt::format("was ended by signal {}", WTERMSIG(status))
                             : fmt::format("exited with status {}", WEXITSTATUS(status));
}

}  // namespace shoal::platform
