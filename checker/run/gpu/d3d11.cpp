#include "checker/run/gpu/d3d11.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "checker/platform/host.hpp"
#include "checker/run/gpu/harness.hpp"
#include "checker/run/gpu/session.hpp"
#include "checker/runners/wire.hpp"
#include "litmus/io/output_file.hpp"

namespace shoal {
namespace {

constexpr std::string_view renderer_prefix = "wine-";
constexpr const char* kit_jobs = "tests.jobs";

constexpr std::string_view kit_script =
    "@echo off\r\n"
    "rem Unlike cd, pushd can enter a network path.\r\n"
    "pushd \"%~dp0\"\r\n"
    "if errorlevel 1 exit /b 1\r\n"  // Wine's cmd runs both sides of ||.
    "shoal-d3d11.exe %* tests.jobs > results.log\r\n"
    "if errorlevel 1 (\r\n"
    "  echo Some tests did not run. See the lines of results.log that start with Error.\r\n"
    "  popd\r\n"
    "  exit /b 1\r\n"
    ")\r\n"
    "popd\r\n"
    "echo Every test ran. Take results.log back to Shoal.\r\n";

constexpr std::string_view kit_readme =
    "This folder runs litmus tests on Direct3D 11. It needs 64-bit Windows and a GPU\r\n"
    "of feature level 11_0, and installs nothing.\r\n"
    "\r\n"
    "1. Start run.bat. It writes results.log.\r\n"
    "2. Take that file back, and judge each test: shoal verify TEST results.log\r\n"
    "\r\n"
    "shoal-d3d11.exe --list names the adapters. The first is used, unless you give a\r\n"
    "number from 0 or part of a name: run.bat --adapter 1\r\n";

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool is_on_path(const std::string& program) {
  std::istringstream folders(variable("PATH"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (platform::is_executable(std::filesystem::path(folder) / program)) return true;
  }
  return false;
}

std::filesystem::path d3d11_runner() {
  return gpu::find_runner("shoal-d3d11.exe", "g++-mingw-w64-x86-64-posix");
}

/// Wine needs a display, even to compute.
std::vector<std::string> wine_command() {
  const std::string runner = d3d11_runner().string();
  const bool has_display = !variable("DISPLAY").empty();
  if (!is_on_path("wine") || (!has_display && !is_on_path("xvfb-run"))) {
    throw DeviceError(DeviceError::Kind::Missing,
                      "Direct3D 11 needs Wine here; install wine wine64 xvfb xauth libgl1 "
                      "libgl1-mesa-dri libglx-mesa0, or write a --kit for a Windows machine");
  }
  if (has_display) return {"wine", runner};
  return {"xvfb-run", "--auto-servernum", "wine", runner};
}

/// A prefix of Shoal's own leaves the user's ~/.wine alone.
std::string wine_prefix() {
  if (!variable("WINEPREFIX").empty()) return variable("WINEPREFIX");
  std::filesystem::path cache = variable("XDG_CACHE_HOME");
  if (cache.empty() && !variable("HOME").empty()) cache = variable("HOME") + "/.cache";
  std::error_code error;
  if (!cache.empty()) std::filesystem::create_directories(cache / "shoal", error);
  if (cache.empty() || error)
    throw DeviceError(DeviceError::Kind::Missing,
                      "Wine needs a folder that it can write; set WINEPREFIX");
  return std::filesystem::absolute(cache / "shoal/wine").string();
}

Run run_on_windows(const Test& test, const RunOptions& options) {
  gpu::Launch launch{{d3d11_runner().string()}};
  if (!options.adapter.empty())
    launch.words.insert(launch.words.end(), {"--adapter", options.adapter});
  launch.words.emplace_back("-");
  return gpu::run_job(launch, gpu::make_job(test, options, runner::Job::Language::Dxbc), options);
}

}  // namespace

Run run_on_d3d11(const Test& test, const RunOptions& options) {
  if (platform::is_windows) return run_on_windows(test, options);
  gpu::Launch launch{wine_command(), {"WINEPREFIX=" + wine_prefix()}};
  if (variable("WINEDEBUG").empty()) launch.environment.emplace_back("WINEDEBUG=-all");
  // Wine would offer to fetch the first two, add to the desktop's menus, and wait in a debugger.
  launch.environment.push_back("WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;" +
                               variable("WINEDLLOVERRIDES"));
  const std::vector<std::string> renderers = d3d11_adapters();
  const bool names_renderer = std::count(renderers.begin(), renderers.end(), options.adapter) != 0;
  if (names_renderer) {
    launch.environment.push_back("WINE_D3D_CONFIG=renderer=" +
                                 options.adapter.substr(renderer_prefix.size()));
  } else if (!options.adapter.empty()) {
    launch.words.insert(launch.words.end(), {"--adapter", options.adapter});
  }
  launch.words.emplace_back("-");
  Run run =
      gpu::run_job(launch, gpu::make_job(test, options, runner::Job::Language::Dxbc), options);
  run.device += " under " + (names_renderer ? options.adapter : "Wine");
  return run;
}

std::vector<std::string> d3d11_adapters() {
  if (platform::is_windows) return gpu::ask({{d3d11_runner().string(), "--list"}}, "", "Adapter ");
  wine_command();
  return {"wine-gl", "wine-vulkan"};
}

Kit::Kit(std::filesystem::path folder) : folder_(std::move(folder)), runner_(d3d11_runner()) {
  if (exists(folder_) &&
      (!is_directory(folder_) || (!is_empty(folder_) && !exists(folder_ / kit_jobs))))
    throw std::invalid_argument("'" + folder_.string() +
                                "' is in use; a kit needs a folder of its own");
}

void Kit::add(const Test& test, const RunOptions& options) {
  jobs_ += encode(gpu::make_job(test, options, runner::Job::Language::Dxbc));
  ++count_;
}

std::string Kit::write() const {
  if (count_ == 0) return "There is no test for a kit.\n";
  std::ostringstream program;
  if (!(program << std::ifstream(runner_, std::ios::binary).rdbuf()))
    throw DeviceError(DeviceError::Kind::Missing, "cannot read " + runner_.string());
  create_directories(folder_);
  write_file(folder_ / kit_jobs, jobs_);
  write_file(folder_ / runner_.filename(), program.str());
  write_file(folder_ / "run.bat", kit_script);
  write_file(folder_ / "README.txt", kit_readme);
  return fmt::format(
      "Wrote {} test{} to {}. Start run.bat there, and give results.log to shoal verify.\n", count_,
      count_ == 1 ? "" : "s", folder_.string());
}

}  // namespace shoal
