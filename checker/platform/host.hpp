// Small questions to the operating system, and its shared libraries.
#pragma once

#include <filesystem>
#include <string>

namespace shoal::platform {

#ifdef _WIN32
inline constexpr bool is_windows = true;
#else
inline constexpr bool is_windows = false;
#endif

/// The cores that this process may use.
unsigned available_cores();

/// The folder of the running program, or an empty path.
std::filesystem::path program_folder();

bool is_executable(const std::filesystem::path& file);

bool is_standard_error_a_terminal();

/// From here on, the standard streams take UTF-8 and escape sequences and change no byte, and a
/// write past the limit on a file's size fails as it would on a full disk.
void prepare_streams();

/// Null if it cannot be loaded. It is never unloaded.
void* load_library(const std::string& name);

/// Null if the library has no such symbol.
void* find_symbol(void* library, const char* name);

}  // namespace shoal::platform
