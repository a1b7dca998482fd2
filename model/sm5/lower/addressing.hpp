// From an instruction's address to words of a view (7.13, 22.4.8 to 22.4.13).
#pragma once

#include <array>
#include <optional>

#include "model/sm5/lower/emitter.hpp"

namespace shoal::lowering {

using Address = std::array<Expression, 3>;

/// In words. A view with no contents has no size, and nothing is out of its bounds.
std::optional<Word> size_of(const View& view);

/// One word of an access. The tests are all ones or zero.
struct Located {
  Place<Expression> place;
  Expression in_bounds;
};

/// The word `offset` words past an address, if the access is well formed.
Located locate(const View& view, const Address& address, Word offset);

/// The word that a test names. In a cb#, the second part of the address is the component.
Place<Word> place_of_word(const View& view, const Place<Word>& address);

/// Whether an access that reaches `last_offset` words past an address is unaligned, or runs past
/// the stride of a structure.
Expression malformed(const View& view, const Address& address, Word last_offset);

/// The address itself if it is defined, and otherwise any address.
Address freeze(Emitter& out, const View& view, const Address& address);

}  // namespace shoal::lowering
