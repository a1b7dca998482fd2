#include "checker/platform/host.hpp"

#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cwchar>
#include <thread>
#include <utility>

#include "checker/platform/windows/system.hpp"

namespace shoal::platform {

unsigned available_cores() { return std::max(1U, std::thread::hardware_concurrency()); }

std::filesystem::path program_folder() {
  constexpr DWORD longest_path = 32768;
  std::wstring path(longest_path, L'\0');
  path.resize(GetModuleFileNameW(nullptr, path.data(), longest_path));
  return std::filesystem::path(path).parent_path();
}

bool is_executable(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(file, ignored);
}

bool is_standard_error_a_terminal() {
  DWORD mode = 0;
  return GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &mode) != 0 &&
         (mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

void prepare_streams() {
  for (std::FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  for (const DWORD stream : {STD_OUTPUT_HANDLE, STD_ERROR_HANDLE}) {
    DWORD mode = 0;
    if (GetConsoleMode(GetStdHandle(stream), &mode) == 0) continue;
    SetConsoleMode(GetStdHandle(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
  }
  // The console outlives the program, so it gets its code page back.
  static const UINT code_page = GetConsoleOutputCP();
  if (SetConsoleOutputCP(CP_UTF8) != 0) std::atexit([] { SetConsoleOutputCP(code_page); });
}

void* load_library(const std::string& name) { return LoadLibraryW(widened(name).c_str()); }

void* find_symbol(void* library, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}

}  // namespace shoal::platform

#ifdef __MINGW32__
// GCC 12's paths give their names in UTF-8, but take them through mbrtowc, and this C library has
// no locale for UTF-8. So the program is linked with this in its place. A character that takes two
// units of UTF-16 leaves its last byte, and the second unit in `state`, for the next call.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" std::size_t __wrap_mbrtowc(wchar_t* out, const char* bytes, std::size_t size,
                                      std::mbstate_t* state) {
  if (out == nullptr || bytes == nullptr || size == 0 || state == nullptr) return 0;
  if (*state != 0) {
    *out = static_cast<wchar_t>(std::exchange(*state, 0));
    return 1;
  }
  const auto lead = static_cast<unsigned char>(*bytes);
  const std::size_t length = std::min<std::size_t>(size, lead < 0xc0   ? 1
                                                         : lead < 0xe0 ? 2
                                                         : lead < 0xf0 ? 3
                                                                       : 4);
  const std::wstring units = shoal::platform::widened({bytes, length});
  *out = units.empty() ? L'?' : units[0];
  if (length != 4 || units.size() != 2) return length;
  *state = units[1];
  return length - 1;
}
#endif
