// The meaning of a shader whose views may have any size, format and contents.
#pragma once

#include <vector>

#include "model/ir/system.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

/// The mip level of a texel stands above this many bits in the last part of its Place.
inline constexpr Word mip_shift = 16;

/// As `lower`, but for the views that have no contents. A load from such a t# is a Read, and is in
/// bounds wherever the largest resource would have it so. Where `has_texels` says that such a view
/// has four components, the `reference` of a Read is the one that it takes.
System lower_open(const Test& test, const std::vector<bool>& has_texels);

}  // namespace shoal
