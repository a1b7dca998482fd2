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

/// Throws Refusal.
std::vector<Chunk> read_container(std::string_view bytes);

std::string write_container(std::span<const Chunk> chunks);

}  // namespace shoal::dxbc
