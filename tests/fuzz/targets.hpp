// Each of our parsers, as a function of any bytes.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace shoal::fuzz {

inline constexpr auto target_names =
    std::to_array<std::string_view>({"litmus", "listing", "dxbc", "dxil", "cat", "log"});

/// Gives whether the bytes were accepted. Anything but a refusal is a fault, and is not caught.
bool feed(std::string_view target, std::string bytes);

}  // namespace shoal::fuzz
