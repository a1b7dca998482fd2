#include "checker/platform/process.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <mutex>
#include <utility>

#include "checker/platform/windows/system.hpp"

namespace shoal::platform {
namespace {

constexpr DWORD pipe_bytes = 1 << 16;

/// So that the C library of the child gives the word back. A backslash is special only where a
/// quote follows.
std::wstring as_argument(const std::wstring& word) {
  std::wstring text = L"\"";
  std::size_t backslashes = 0;
  for (const wchar_t c : word) {
    if (c == L'"') text.append(backslashes + 1, L'\\');
    backslashes = c == L'\\' ? backslashes + 1 : 0;
    text += c;
  }
  return text.append(backslashes, L'\\') + L'"';
}

/// Windows would look in the current folder first, and would give a batch file to its shell.
std::wstring find_program(const std::string& name) {
  constexpr DWORD longest = 32768;
  std::wstring folders(longest, L'\0');
  folders.resize(std::min(GetEnvironmentVariableW(L"PATH", folders.data(), longest), longest));
  if (name.find_first_of("/\\") != std::string::npos) folders = L".";
  std::wstring found(longest, L'\0');
  const DWORD length = folders.empty() ? 0
                                       : SearchPathW(folders.c_str(), widened(name).c_str(),
                                                     L".exe", longest, found.data(), nullptr);
  found.resize(length < longest ? length : 0);
  if (found.empty())
    throw ProcessError(fmt::format("cannot start {}: there is no such file", name));
  const std::wstring ending = std::filesystem::path(found).extension();
  if (lstrcmpiW(ending.c_str(), L".bat") == 0 || lstrcmpiW(ending.c_str(), L".cmd") == 0) {
    throw ProcessError(fmt::format("cannot start {}: a batch file needs a shell", name));
  }
  return found;
}

std::wstring environment_with(const std::vector<std::string>& settings) {
  std::wstring block;
  for (const std::string& setting : settings) block += widened(setting) + L'\0';
  const std::wstring own = L'\0' + block;
  wchar_t* const inherited = GetEnvironmentStringsW();
  for (const wchar_t* each = inherited; *each != L'\0'; each += lstrlenW(each) + 1) {
    const std::wstring setting = each;
    if (own.find(L'\0' + setting.substr(0, setting.find(L'=', 1) + 1)) == std::wstring::npos) {
      block += setting + L'\0';
    }
  }
  FreeEnvironmentStringsW(inherited);
  return block + L'\0';
}

/// The end that is read, and the one that is written.
std::array<Handle, 2> open_pipe() {
  HANDLE from = nullptr;
  HANDLE to = nullptr;
  if (CreatePipe(&from, &to, nullptr, pipe_bytes) == 0) throw ProcessError("cannot make a pipe");
  return {Handle(from), Handle(to)};
}

}  // namespace

struct Process::Child {
  Handle job;  // Closing it ends the child, and those that it started.
  Handle process;
  Handle input;
  Handle output;
};

Process::Process(const Launch& launch) : child_(std::make_unique<Child>()) {
  const std::wstring program = find_program(launch.words[0]);
  std::wstring command;
  for (const std::string& word : launch.words) command += as_argument(widened(word)) + L' ';
  std::wstring environment = environment_with(launch.environment);

  static std::mutex starting;  // A child inherits all that can be inherited at that moment.
  const std::lock_guard lock(starting);
  std::array<Handle, 2> input = open_pipe();
  std::array<Handle, 2> output = open_pipe();
  STARTUPINFOW start{};
  start.cb = sizeof start;
  start.dwFlags = STARTF_USESTDHANDLES;
  start.hStdInput = input[0].get();
  start.hStdOutput = start.hStdError = output[1].get();
  for (HANDLE end : {start.hStdInput, start.hStdOutput}) {
    SetHandleInformation(end, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  }
  PROCESS_INFORMATION made{};
  if (CreateProcessW(program.c_str(), command.data(), nullptr, nullptr, TRUE,
                     CREATE_SUSPENDED | CREATE_UNICODE_ENVIRONMENT | CREATE_NEW_PROCESS_GROUP,
                     environment.data(), nullptr, &start, &made) == 0) {
    throw ProcessError(fmt::format("cannot start {}: error {}", launch.words[0], GetLastError()));
  }
  const Handle thread(made.hThread);
  *child_ = {Handle(CreateJobObjectW(nullptr, nullptr)), Handle(made.hProcess), std::move(input[1]),
             std::move(output[0])};
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
  SetInformationJobObject(child_->job.get(), JobObjectExtendedLimitInformation, &limits,
                          sizeof limits);
  AssignProcessToJobObject(child_->job.get(), made.hProcess);
  DWORD mode = PIPE_NOWAIT;
  SetNamedPipeHandleState(child_->input.get(), &mode, nullptr, nullptr);
  ResumeThread(made.hThread);
}

Process::~Process() {
  constexpr DWORD patience = 3000;
  child_->input.reset();
  if (WaitForSingleObject(child_->process.get(), has_hung_ ? 0 : patience) == WAIT_TIMEOUT) {
    TerminateProcess(child_->process.get(), 1);
  }
}

bool Process::has_ended() {
  if (!status_ && WaitForSingleObject(child_->process.get(), 0) != WAIT_TIMEOUT) {
    DWORD status = 1;
    GetExitCodeProcess(child_->process.get(), &status);
    status_ = static_cast<int>(status);
  }
  return status_.has_value();
}

bool Process::exchange() {
  DWORD written = 0;
  if (!unsent_.empty()) {
    // A write that does not wait takes nothing unless all of it fits.
    const auto size = static_cast<DWORD>(std::min<std::size_t>(unsent_.size() - sent_, 4096));
    WriteFile(child_->input.get(), unsent_.data() + sent_, size, &written, nullptr);
    if ((sent_ += written) == unsent_.size()) unsent_.resize(sent_ = 0);
  }
  std::array<char, pipe_bytes> buffer;
  DWORD count = 0;
  HANDLE output = child_->output.get();
  if (PeekNamedPipe(output, nullptr, 0, nullptr, &count, nullptr) == 0 || count == 0 ||
      ReadFile(output, buffer.data(), std::min(count, pipe_bytes), &count, nullptr) == 0) {
    if (written == 0) WaitForSingleObject(child_->process.get(), 1);
    return false;
  }
  unread_.erase(0, std::exchange(read_, 0)).append(buffer.data(), count);
  return true;
}

std::string Process::ending() const {
  return fmt::format("exited with status {}", status_.value_or(0));
}

}  // namespace shoal::platform
