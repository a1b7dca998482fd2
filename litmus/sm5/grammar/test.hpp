// The grammar of a whole litmus test, and of the listing that a test may hold or name.
#pragma once

#include <string_view>

#include "litmus/sm5/syntax.hpp"

namespace shoal::grammar {

/// Whether the text starts as a test does.
bool is_test(std::string_view text);

/// The result points into `text`. Throws Refusal.
syntax::Test read_test(std::string_view text);

/// The result points into `text`. Throws Refusal.
syntax::Listing read_listing(std::string_view text);

}  // namespace shoal::grammar
