// The files that a list of files and folders stands for.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace shoal {

enum class Dialects : std::uint8_t { Sm5, All };

/// Puts each folder's *.litmus and *.test files of those dialects, at any depth and sorted, in its
/// place. A folder that cannot be listed, or that was named and has none, stays in the list, so
/// that reading it reports the fault.
std::vector<std::filesystem::path> find_tests(std::span<const std::string> paths,
                                              Dialects dialects = Dialects::Sm5);

/// The same for *.asm, *.dxbc and *.cso files, and those of the other front ends.
std::vector<std::filesystem::path> find_shaders(std::span<const std::string> paths);

/// A *.h or *.inc file, which `find_shaders` takes if it holds a compiled shader.
bool is_header(const std::filesystem::path& path);

}  // namespace shoal
