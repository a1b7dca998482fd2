#include "checker/platform/host.hpp"

#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <thread>

namespace shoal::platform {

unsigned available_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<unsigned>(CPU_COUNT(&allowed));
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

std::filesystem::path program_folder() {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
}

bool is_executable(const std::filesystem::path& file) { return access(file.c_str(), X_OK) == 0; }

bool is_standard_error_a_terminal() { return isatty(STDERR_FILENO) != 0; }

void prepare_streams() { std::signal(SIGXFSZ, SIG_IGN); }

void* load_library(const std::string& name) { return dlopen(name.c_str(), RTLD_LAZY); }

void* find_symbol(void* library, const char* name) { return dlsym(library, name); }

}  // namespace shoal::platform
