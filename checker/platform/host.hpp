// Small questions to the operating system, and its shared libraries.
#pragma once

#include <filesystem>
#include <string>

namespace shoal::platform {

/// The cores that this process may use.
unsigned available_cores();

/// The folder of the running program, or an empty path.
std::filesystem::path program_folder();

bool is_executable(const std::filesystem::path& file);

bool is_standard_error_a_terminal();

/// From here on, a write past the limit on a file's size fails as it would on a full disk.
void survive_file_size_limit();

/// Null if it cannot be loaded. It is never unloaded.
void* load_library(const std::string& name);

/// Null if the library has no such symbol.
void* find_symbol(void* library, const char* name);

}  // namespace shoal::platform
