// What the name of a shader's file says of its kind.
#pragma once

#include <filesystem>
#include <string>

namespace shoal {

/// With its dot, and in lower case, as Windows does not tell `.HLSL` from `.hlsl`.
inline std::string ending_of(const std::filesystem::path& path) {
  std::string ending = path.extension().string();
  for (char& letter : ending) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return ending;
}

}  // namespace shoal
