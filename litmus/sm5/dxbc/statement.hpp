// What instructions and declarations share as tokens: an opcode, its controls, and a body.
#pragma once

#include "litmus/sm5/dxbc/tokens.hpp"

namespace shoal::dxbc {

/// The fields of the first token. Its length is the program's business.
inline constexpr Bits opcode{0, 11};
inline constexpr Bits controls{11, 13};

/// This opcode has a class in its controls, and its length in a token of its own.
inline constexpr Word custom_data = 53;
inline constexpr Word immediate_constants_class = 3;
inline constexpr Word message_class = 4;

struct Encoded {
  Word head;
  Words body{};
};

}  // namespace shoal::dxbc
