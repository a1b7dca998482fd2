#include "checker/term/smt/library.hpp"

#include <cstdlib>
#include <string>
#include <vector>

#include "checker/platform/host.hpp"
#include "checker/term/smt/context.hpp"

namespace shoal::smt {
namespace {

/// Debian's name for the library has only the major version. Z3's own builds, and so those of most
/// other systems, have the minor one too. macOS does not search where Homebrew and MacPorts
/// install.
std::vector<std::string> library_names() {
  if (platform::is_windows) return {"libz3.dll", "z3.dll"};
  constexpr int oldest_minor = 8;
  constexpr int newest_minor = 30;
  std::vector<std::string> names = {"libz3.so.4", "libz3.so", "libz3.dylib", "libz3.so.5"};
  for (const int major : {5, 4}) {
    for (int minor = newest_minor; minor >= (major == 4 ? oldest_minor : 0); --minor) {
      const std::string version = std::to_string(major) + "." + std::to_string(minor);
      names.push_back("libz3.so." + version);
      names.push_back("libz3." + version + ".dylib");
    }
  }
  for (const std::string folder : {"/opt/homebrew", "/usr/local", "/opt/local"})
    names.push_back(folder + "/lib/libz3.dylib");
  return names;
}

void* open_z3() {
  if (const char* path = std::getenv("SHOAL_Z3_LIBRARY"); path != nullptr && *path != '\0') {
    if (void* handle = platform::load_library(path)) return handle;
    throw NoSolver(std::string("this needs Z3, and SHOAL_Z3_LIBRARY cannot be loaded: ") + path);
  }
  for (const std::string& name : library_names()) {
    if (void* handle = platform::load_library(name)) return handle;
  }
  throw NoSolver(std::string("this needs Z3, and libz3 is not installed ") +
                 (platform::is_windows ? "(put libz3.dll beside shoal.exe)"
                                       : "(on Debian: apt install libz3-4)"));
}

template <class Function>
void load(void* handle, const char* name, Function& function) {
  function = reinterpret_cast<Function>(platform::find_symbol(handle, name));
  if (function == nullptr) throw Undecided(std::string("the installed libz3 has no ") + name);
}

}  // namespace

const Library& library() {
  static const Library functions = [] {
    void* handle = open_z3();
    Library loaded{};
#define SHOAL_LOAD(name) load(handle, "Z3_" #name, loaded.name);
    SHOAL_Z3_FUNCTIONS(SHOAL_LOAD)
#undef SHOAL_LOAD
    return loaded;
  }();
  return functions;
}

}  // namespace shoal::smt
