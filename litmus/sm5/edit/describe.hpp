// A change to a test or a listing, in words.
#pragma once

#include <string>
#include <vector>

#include "model/sm5/change.hpp"

namespace shoal::edit {

/// A sentence for each part of the change, with its line and what it is in HLSL.
std::vector<std::string> describe_change(const Test& test, const Change& change);

}  // namespace shoal::edit
