// The checksum of a container: the rounds of MD5 (RFC 1321), with a padding of its own.
#pragma once

#include <array>
#include <string_view>

#include "spec/primitive.hpp"

namespace shoal::dxbc {

/// A compiler may sign a shader for debugging only. The two differ in their padding.
enum class Signing : std::uint8_t { Retail, Debug };

/// Of the bytes that follow the checksum in the header.
std::array<Word, 4> checksum(std::string_view bytes, Signing signing = Signing::Retail);

}  // namespace shoal::dxbc
