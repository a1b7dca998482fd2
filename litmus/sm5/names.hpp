// The names of a state, for code that asks of a test something other than its own question.
#pragma once

#include <span>
#include <string_view>

#include "model/sm5/test.hpp"

namespace shoal {

/// Such as `1:r0.x` or `u0[4]`. Throws Refusal, with a position in `text`.
Referent parse_name(std::string_view text, const Test& test);

/// The same test, whose states list just these names, which must differ. Its other names follow.
Test listing_only(std::span<const Referent> listed, Test test);

}  // namespace shoal
