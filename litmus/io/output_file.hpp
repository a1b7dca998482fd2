// The one place that writes output files.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace shoal {

/// Writes the file whole, or leaves it as it was. A device or a pipe is written in place. Throws
/// std::system_error.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// The same, but a file with other contents is an error unless `may_overwrite` is set.
void write_new_file(const std::filesystem::path& path, std::string_view bytes, bool may_overwrite);

/// Throws std::invalid_argument if the output is one of the inputs.
void require_not_among(const std::filesystem::path& output,
                       const std::vector<std::filesystem::path>& inputs);

/// Throws std::system_error.
void write_standard_output(std::string_view bytes);

}  // namespace shoal
