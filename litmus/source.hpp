// The one place that reads and decodes input files.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

#include "model/support/diagnostic.hpp"

namespace shoal {

inline constexpr std::size_t max_source_bytes = std::size_t{4} << 20;

/// A file's bytes as they are. Throws InputError if it cannot be read or is longer than `limit`.
std::string read_bytes(const std::filesystem::path& path, std::size_t limit);

/// Decodes UTF-8, UTF-16 or Windows-1252 into UTF-8 with '\n' line ends, and puts ASCII in place of
/// the spaces, quotes and dashes that web pages and word processors use. Throws InputError if the
/// bytes are not text.
SourcePtr make_source(std::string path, std::string text, std::size_t limit = max_source_bytes);

SourcePtr read_source(const std::filesystem::path& path, std::size_t limit = max_source_bytes);

}  // namespace shoal
