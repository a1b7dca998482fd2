#include "checker/run/gpu/session.hpp"

#include <fmt/core.h>

#include <charconv>
#include <memory>
#include <mutex>
#include <utility>

#include "checker/platform/host.hpp"
#include "checker/runners/wire.hpp"

namespace shoal::gpu {
namespace {

using Kind = DeviceError::Kind;
using platform::Process;

/// Wine takes a while to make its prefix.
constexpr std::chrono::duration<double> start_patience{120};

std::optional<std::string_view> after(std::string_view prefix, std::string_view line) {
  if (!line.starts_with(prefix)) return std::nullopt;
  return line.substr(prefix.size());
}

template <class Number>
Number leading_number(std::string_view text) {
  Number number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

void throw_if_error(std::string_view line) {
  for (const auto& [prefix, kind] : {std::pair("Error missing: ", Kind::Missing),
                                     std::pair("Error unsupported: ", Kind::Unsupported),
                                     std::pair("Error failed: ", Kind::Failed)}) {
    if (const auto message = after(prefix, line)) throw DeviceError(kind, std::string(*message));
  }
}

class Session {
 public:
  explicit Session(const Launch& launch) : launch_(launch), process_(launch) {
    while (device_.empty()) device_ = after("Device ", next_line(start_patience)).value_or("");
  }

  [[nodiscard]] const Launch& launch() const { return launch_; }

  Run run(const runner::Job& job, const RunOptions& options) {
    process_.send(encode(job));
    // The end of a job that was refused is still to be read.
    while (in_job_) in_job_ = next_line(options.timeout) != "End";
    in_job_ = true;
    Run result{device_, {}};
    std::uint64_t shown = 0;
    std::uint64_t counted = 0;
    std::uint64_t done = 0;
    for (std::string line; (line = next_line(options.timeout)) != "End";) {
      if (const auto progress = after("Progress ", line)) {
        done = leading_number<std::uint64_t>(*progress);
        if (options.progress != nullptr && done > shown)
          options.progress->steps += done - std::exchange(shown, done);
      } else if (const auto abandoned = after("Abandoned ", line)) {
        counted += result.histogram.abandoned = leading_number<std::uint64_t>(*abandoned);
      } else {
        counted += add_row(line, job.names.size(), result.histogram);
      }
    }
    in_job_ = false;
    if (counted != done) throw DeviceError(Kind::Failed, "the runner's histogram is garbled");
    return result;
  }

 private:
  /// Gives the count, or 0 for a line that is no row. Drivers print what they like.
  static std::uint64_t add_row(std::string_view line, std::size_t names, Histogram& histogram) {
    const auto count = leading_number<std::uint64_t>(line);
    if (count == 0 || line.find(":>") == std::string_view::npos) return 0;
    std::vector<Value> state;
    for (std::size_t at = line.find('='); at != std::string_view::npos; at = line.find('=', at + 1))
      state.emplace_back(static_cast<Word>(leading_number<std::int64_t>(line.substr(at + 1))));
    if (state.size() != names) return 0;
    histogram.counts[state] += count;
    return count;
  }

  std::string next_line(std::chrono::duration<double> patience) {
    std::optional<std::string> line = process_.next_line(patience);
    if (!line) {
      throw DeviceError(Kind::Failed,
                        fmt::format("the device was lost: its runner {}{}", process_.ending(),
                                    last_.empty() ? "" : ", after saying: " + last_));
    }
    throw_if_error(*line);
    last_ = line->substr(0, 200);
    if (*line == "End" || line->starts_with("Progress ") || line->starts_with("Device "))
      last_.clear();
    return *std::move(line);
  }

  Launch launch_;
  Process process_;
  std::string device_;
  std::string last_;
  bool in_job_ = false;
};

}  // namespace

std::filesystem::path find_runner(const std::string& name, std::string_view packages) {
  std::error_code error;
  const std::filesystem::path folder = platform::program_folder();
  for (const char* place : {".", "../libexec/shoal"}) {
    std::filesystem::path path = (folder / place / name).lexically_normal();
    if (std::filesystem::is_regular_file(path, error)) return path;
  }
  throw DeviceError(
      Kind::Missing,
      fmt::format("{} was not built; install {}, and build Shoal again", name, packages));
}

Run run_job(const Launch& launch, const runner::Job& job, const RunOptions& options) {
  static std::mutex turn;
  static std::unique_ptr<Session> session;
  const std::lock_guard lock(turn);
  try {
    if (session && session->launch() != launch) session.reset();
    if (!session) session = std::make_unique<Session>(launch);
    return session->run(job, options);
  } catch (const DeviceError& error) {
    if (error.kind() == Kind::Failed) session.reset();
    throw;
  } catch (const platform::ProcessError& error) {
    session.reset();
    throw DeviceError(Kind::Failed, error.what());
  }
}

std::vector<std::string> ask(const Launch& launch, const std::string& input,
                             std::string_view prefix) try {
  Process process(launch);
  process.send(input);
  std::vector<std::string> answers;
  while (const std::optional<std::string> line = process.next_line(start_patience)) {
    throw_if_error(*line);
    if (*line == "End") return answers;
    if (const auto answer = after(prefix, *line)) answers.emplace_back(*answer);
  }
  throw DeviceError(Kind::Failed, fmt::format("{} {}", launch.words[0], process.ending()));
} catch (const platform::ProcessError& error) {
  throw DeviceError(Kind::Failed, error.what());
}

}  // namespace shoal::gpu
