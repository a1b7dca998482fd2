#include "litmus/io/find.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <functional>
#include <memory>
#include <system_error>

#include "litmus/io/dialect.hpp"
#include "litmus/io/ending.hpp"
#include "litmus/shaders/load.hpp"
#include "litmus/source.hpp"
#include "litmus/spirv/read.hpp"
#include "model/sm5/spelling.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

/// herd's tests have the same ending as Shoal's, and are often kept beside them.
bool is_for_herd(const std::string& path) {
  constexpr std::array<std::string_view, 10> architectures = {
      "LISA", "C", "X86", "X86_64", "AArch64", "ARM", "PPC", "RISCV", "MIPS", "BPF"};
  std::array<char, 16> start{};
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  const std::string_view text(start.data(),
                              file ? std::fread(start.data(), 1, start.size(), file.get()) : 0);
  return std::count(architectures.begin(), architectures.end(), text.substr(0, text.find(' '))) !=
         0;
}

/// A file that cannot be read shows no sign of Vulkan.
bool is_for_vulkan(const std::string& path) {
  try {
    const SourcePtr source = read_source(path);
    return path.ends_with(".spvasm") ? spirv::is_test(source->text)
                                     : dialect_of(source->text) != Dialect::Sm5;
  } catch (const InputError&) {
    return false;
  }
}

/// Whether some line is a profile, as in fxc's listings, or the file spells out a container.
bool holds_shader(const fs::path& path) {
  try {
    const SourcePtr source = read_source(path);
    std::string packed = '\n' + source->text;
    std::erase_if(packed, [](char c) { return c == ' ' || c == '\t'; });
    for (const std::string_view stage : stage_prefixes) {
      for (const char* model : {"_4_0\n", "_4_1\n", "_5_0\n", "_5_1\n"}) {
        if (packed.find('\n' + std::string(stage) + model) != std::string::npos) return true;
      }
    }
    std::erase(packed, '\n');
    const auto marks = {"{68,88,66,67,", "{0x44,0x58,0x42,0x43,", "{0x43425844", "{0x07230203",
                        "{0x03,0x02,0x23,0x07,"};
    return std::any_of(marks.begin(), marks.end(),
                       [&](const char* mark) { return packed.find(mark) != std::string::npos; });
  } catch (const InputError&) {
    return false;
  }
}

using Wanted = std::function<bool(const fs::directory_entry& entry, bool is_in_subfolder)>;

/// Links to folders are not followed, as they can form a cycle.
void collect(const fs::path& folder, bool is_subfolder, const Wanted& is_wanted,
             std::vector<std::string>& found) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    std::error_code ignored;
    if (!entry->is_symlink(ignored) && entry->is_directory(ignored)) {
      collect(entry->path(), true, is_wanted, found);
    } else if (is_wanted(*entry, is_subfolder)) {
      found.push_back(entry->path().generic_string());
    }
  }
  if (error) found.push_back(folder.string());
}

std::vector<fs::path> find_files(std::span<const std::string> paths, const Wanted& is_wanted) {
  std::vector<fs::path> files;
  for (const std::string& path : paths) {
    std::vector<std::string> found;
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) collect(path, false, is_wanted, found);
    if (found.empty()) found.push_back(path);
    std::sort(found.begin(), found.end());
    files.insert(files.end(), found.begin(), found.end());
  }
  return files;
}

}  // namespace

std::vector<fs::path> find_tests(std::span<const std::string> paths, Dialects dialects) {
  return find_files(paths, [&](const fs::directory_entry& entry, bool is_in_subfolder) {
    const std::string path = entry.path().string();
    std::error_code ignored;
    if (path.ends_with(".litmus")) {
      return !is_in_subfolder || !entry.is_regular_file(ignored) ||
             !(is_for_herd(path) || (dialects == Dialects::Sm5 && is_for_vulkan(path)));
    }
    // Many other tools use this ending too.
    return dialects == Dialects::All && (path.ends_with(".test") || path.ends_with(".spvasm")) &&
           entry.is_regular_file(ignored) && is_for_vulkan(path);
  });
}

bool is_header(const fs::path& path) {
  return ending_of(path) == ".h" || ending_of(path) == ".inc";
}

std::vector<fs::path> find_shaders(std::span<const std::string> paths) {
  return find_files(paths, [](const fs::directory_entry& entry, bool) {
    const fs::path ending = entry.path().extension();
    std::error_code ignored;
    if (is_header(entry.path()))
      return entry.is_regular_file(ignored) && holds_shader(entry.path());
    return ending == ".asm" || ending == ".dxbc" || ending == ".cso" ||
           has_kernel_extension(entry.path());
  });
}

}  // namespace shoal
