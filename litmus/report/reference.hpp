// The instruction table as `shoal spec` prints it, and as the manual's reference.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace shoal {

enum class ReferenceFormat : std::uint8_t { Text, Markdown, Json };

/// The entries of these instructions, each by a mnemonic or an HLSL intrinsic. With none, Text is
/// an index and the others have every entry. Throws std::invalid_argument.
std::string format_reference(std::span<const std::string> names, ReferenceFormat format);

}  // namespace shoal
