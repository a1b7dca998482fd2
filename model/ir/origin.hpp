// The language that a shader was written in, and places in its files.
#pragma once

#include <cstdint>

namespace shoal {

/// It decides the words of advice, and nothing else.
enum class Language : std::uint8_t { Assembly, Hlsl, Glsl, Wgsl };

/// Lines and columns count from 1. A line of 0 stands for no place.
struct Origin {
  std::uint32_t file = 0;
  std::uint32_t line = 0;
  std::uint32_t column = 1;
};

}  // namespace shoal
