// Explanations as documents.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

#include "model/results/explanation.hpp"

namespace shoal {

enum class ExplanationFormat : std::uint8_t { Text, Svg, Dot, Html, Json };

/// By the file's extension. Throws std::invalid_argument.
ExplanationFormat explanation_format_of(const std::filesystem::path& file);

std::string format_explanations(std::span<const Explanation> all, ExplanationFormat format);

}  // namespace shoal
