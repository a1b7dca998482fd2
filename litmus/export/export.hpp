// A shader or a test in another form.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "litmus/shaders/options.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

struct ExportTarget {
  std::string_view name;
  bool is_text;
  /// Most forms hold a shader, and some a whole test.
  std::variant<std::string (*)(const Shader&), std::string (*)(const Test&)> write;
};

std::span<const ExportTarget> export_targets();

/// Reads a listing, a container or a test, and writes it to `output`, or else to standard output.
/// Throws InputError for a bad input, and another std::exception if it cannot be written.
void export_file(const std::filesystem::path& input, const ExportTarget& target,
                 const std::optional<std::filesystem::path>& output);

/// The same, where the input may need a compiler to show that it is not Shader Model 5.
void export_file_with(const std::filesystem::path& input, const ExportTarget& target,
                      const std::optional<std::filesystem::path>& output,
                      const ShaderOptions& options);

}  // namespace shoal
