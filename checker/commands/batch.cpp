#include "checker/commands/batch.hpp"

#include <fmt/core.h>

#include <charconv>
#include <mutex>

#include "checker/commands/console.hpp"
#include "checker/platform/heap.hpp"
#include "checker/platform/interrupt.hpp"
#include "litmus/io/output_file.hpp"
#include "litmus/report/junit.hpp"
#include "litmus/sm5/resolve/token.hpp"

namespace shoal::commands {
namespace {

/// Takes the number that the text starts with, or gives 0.
std::uint32_t take_number(std::string_view& text) {
  std::uint32_t number = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return number;
}

std::uint64_t bytes_in(const std::string& written) {
  std::string_view rest = written;
  const std::uint64_t number = take_number(rest);
  const std::string unit = resolve::lowered(rest);
  if (number != 0 && (unit.empty() || unit == "m" || unit == "mb")) return number << 20;
  if (number != 0 && (unit == "g" || unit == "gb")) return number << 30;
  throw std::invalid_argument(
      fmt::format("--max-memory: '{}' is not like 500, 500M or 2G", written));
}

JunitLog::Ending ending_of(const Report& report) {
  using enum JunitLog::Ending;
  if (report.is_skipped) return NotJudged;
  constexpr std::array endings = {Passed, Failed, Refused, JunitLog::Ending::Undecided};
  return endings.at(static_cast<std::size_t>(report.status));
}

}  // namespace

/// Files are dealt out in turn, since neighbours tend to take about as long as each other.
std::vector<std::size_t> Batch::indices_in_shard(std::size_t files) const {
  std::string_view rest = shard.empty() ? "1/1" : std::string_view(shard);
  const std::uint32_t index = take_number(rest);
  const bool has_slash = rest.starts_with('/');
  rest.remove_prefix(has_slash ? 1 : 0);
  const std::uint32_t count = take_number(rest);
  if (!has_slash || !rest.empty() || index == 0 || index > count)
    throw std::invalid_argument(fmt::format("--shard: '{}' is not I/N, with I from 1 to N", shard));
  std::vector<std::size_t> indices;
  for (std::size_t i = index - 1; i < files; i += count) indices.push_back(i);
  return indices;
}

Status Batch::run(std::string_view command, std::vector<std::filesystem::path> files,
                  const Work& work) const {
  if (!junit.empty()) require_not_among(junit, files);
  std::size_t kept = 0;
  for (const std::size_t index : indices_in_shard(files.size())) files[kept++].swap(files[index]);
  files.resize(kept);
  Console console(files.size(), command == "run" ? Console::Unit::Instances : Console::Unit::Steps);
  SuiteOptions options{.jobs = jobs.value_or(0), .json = json, .shaders = shaders};
  if (timeout) options.check.timeout.emplace(*timeout);
  options.check.progress = console.progress();

  JunitLog log(fmt::format("shoal.{}", command));
  std::size_t done = 0;
  std::mutex mutex;
  const auto write_log = [&] {
    if (junit.empty()) return;
    for (std::size_t i = done; i < files.size(); ++i)
      log.add(files[i].string(), JunitLog::Ending::NotRun, "");
    write_file(junit, log.text());
  };
  std::optional<platform::InterruptWatch> watch;
  if (files.size() > 1 || !junit.empty()) {
    watch.emplace([&] {
      mutex.lock();  // For good: the process is about to end.
      console.print(
          {"", fmt::format("shoal: interrupted after {} of {} files\n", done, files.size())});
      write_log();
    });
  }
  const Deliver deliver = [&](const Report& report) {
    const std::lock_guard lock(mutex);
    console.print(report);
    if (done == files.size()) return;
    if (!junit.empty())
      log.add(files[done].string(), ending_of(report), report.messages + report.output);
    ++done;
  };
  if (!max_memory.empty()) platform::limit_heap(bytes_in(max_memory));
  const Status status = work(files, options, deliver);
  watch.reset();
  write_log();
  return status;
}

}  // namespace shoal::commands
