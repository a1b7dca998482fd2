// The effects that several instructions share.
#pragma once

#include "spec/instruction.hpp"

namespace shoal::spec {

/// The modifier _sat (22.19.1).
Expression saturate(Expression a);

/// What a UNORM or SNORM element holds after a store of `a` (3.2.3.3 to 3.2.3.6). A shader does not
/// know the format, so `device` picks it: bit 0 for 16 bits and not 8, bit 1 to round at the edge
/// of the tolerance and not to nearest, and bit 2 for which edge.
Expression normalized(Expression a, bool is_signed, Expression device);

}  // namespace shoal::spec

namespace shoal::spec::effect {

inline Results bit_and(const Sources& s) { return s[0] & s[1]; }
inline Results bit_or(const Sources& s) { return s[0] | s[1]; }
inline Results bit_xor(const Sources& s) { return s[0] ^ s[1]; }
inline Results add(const Sources& s) { return s[0] + s[1]; }
inline Results imax(const Sources& s) { return select(less_signed(s[0], s[1]), s[1], s[0]); }
inline Results imin(const Sources& s) { return select(less_signed(s[1], s[0]), s[1], s[0]); }
inline Results umax(const Sources& s) { return select(less(s[0], s[1]), s[1], s[0]); }
inline Results umin(const Sources& s) { return select(less(s[1], s[0]), s[1], s[0]); }

}  // namespace shoal::spec::effect
