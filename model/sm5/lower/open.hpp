// The meaning of a shader whose views may have any size, format and contents.
#pragma once

#include <array>

#include "model/ir/source_map.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

/// The mip level of a texel stands above this many bits in the last part of its Place.
inline constexpr Word mip_shift = 16;
inline constexpr Word most_texels = 16384;  // Along one axis.

/// As `lower` for a dispatch of that many groups, with no question, and with each input that nobody
/// gave left open: a memory that is not shared, and whose `rest` is undefined, may start as
/// anything.
///
/// A load from a t# with no contents is a Read, and is in bounds wherever the largest resource
/// would have it so. The size of such a view is read from a
/// memory of its own. A Read's `reference` is the component of a texel that it takes. A Write whose
/// `reference` is 1 to 3 is no access: it gives that component of the texel that the next Write
/// stores.
System lower_open(const Test& test, const std::array<Word, 3>& groups);

DispatchHints dispatch_hints(const Code& code);

}  // namespace shoal
