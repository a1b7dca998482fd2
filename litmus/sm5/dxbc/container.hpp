// The outside of DXBC: a header with a checksum, and a table of tagged chunks.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "litmus/sm5/dxbc/tokens.hpp"

namespace shoal::dxbc {

struct Chunk {
  std::string tag;  // Four letters.
  Words words;
  std::size_t offset = 0;  // Of its words, in a container that was read.
};

/// What to make of a checksum that is all zeros.
enum class Unsigned : std::uint8_t { Refused, Allowed };

/// Throws Refusal.
std::vector<Chunk> read_container(std::string_view bytes, Unsigned zeros = Unsigned::Refused);

std::string write_container(std::span<const Chunk> chunks);

}  // namespace shoal::dxbc
