// Numbers as SPIR-V's text and WGSL write them, and the bits of floats.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "spec/primitive.hpp"

namespace shoal::shading {

/// Decimal, or hexadecimal after "0x", with no sign. Nothing if it is neither, or needs 65 bits.
std::optional<std::uint64_t> parse_integer(std::string_view text);
/// The same with a point or an exponent, whatever the locale.
std::optional<double> parse_real(std::string_view text);

/// These round to the nearest, and to infinity past the greatest.
Word float_bits(double value);
Word half_bits(double value);
double half_value(Word bits);

}  // namespace shoal::shading
