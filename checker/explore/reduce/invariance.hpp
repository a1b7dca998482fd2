// Whether a question has one answer on a final state that still holds names.
#pragma once

#include <span>

#include "checker/explore/reduce/names.hpp"

namespace shoal::explore {

/// Whether the formula surely comes out as `wanted` under every arrangement of the pools.
bool is_always(bool wanted, const Formula& formula, std::span<const Cell> finals, Names& names);

}  // namespace shoal::explore
