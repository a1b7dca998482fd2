// Where a barrier may stand: where every invocation of a group takes the same path.
#pragma once

#include <vector>

#include "model/sm5/change.hpp"

namespace shoal::repair {

/// What is assumed of the loads of one word by a group.
enum class Loads : std::uint8_t {
  Vary,
  Agree,  // As they do unless they race.
};

/// For each site of a dispatch, which must be in the order of the code. It errs towards false.
std::vector<bool> in_uniform_flow(const Test& test, const std::vector<SyncSite>& sites,
                                  Loads loads = Loads::Vary);

}  // namespace shoal::repair
