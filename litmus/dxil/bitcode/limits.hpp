// Shoal's limits on DXIL, each far above what real shaders need. docs/hlsl.md lists them.
#pragma once

#include <cstddef>

namespace shoal::dxil {

/// The numbers in all records together. An abbreviation can give many of them in a few bits.
inline constexpr std::size_t max_record_fields = std::size_t{1} << 24;
/// Values, instructions, basic blocks and metadata nodes, each.
inline constexpr std::size_t max_entities = std::size_t{1} << 20;
inline constexpr std::size_t max_types = std::size_t{1} << 16;
/// Of types, of constants, and of calls that are inlined.
inline constexpr std::size_t max_nesting = 64;
/// The scalars of one variable or constant.
inline constexpr std::size_t max_scalars = std::size_t{1} << 20;
/// The bytes of a name that are kept.
inline constexpr std::size_t max_name = 256;

}  // namespace shoal::dxil
