// The inner loop of keeping a transitive closure: which rows reach one node but not yet another.
#pragma once

#include <cstddef>
#include <cstdint>

namespace shoal::enumerate {

/// Rows are stored with room to read whole vectors of this many.
inline constexpr std::size_t row_padding = 8;

/// Bit i of the result is set if `has[i] & has_bit` is not zero and `lacks[i] & lacks_bit` is, for
/// i below `count`, which is at most 64. The padding after `has` is zero.
using RowScan = std::uint64_t (*)(const std::uint64_t* has, std::uint64_t has_bit,
                                  const std::uint64_t* lacks, std::uint64_t lacks_bit,
                                  std::size_t count);

/// The fastest that this processor has, or the plain one.
RowScan choose_row_scan(bool vectors);

}  // namespace shoal::enumerate
