// Makes a routine quicker to replay, for a replay that stops at an undefined address.
#pragma once

#include "model/ir/system.hpp"

namespace shoal::judging {

/// Folds the constants of each basic block, with those parts of an address that are constant unless
/// it is undefined, and drops what is then unused. The slots may end differently.
Routine simplified(Routine routine);

}  // namespace shoal::judging
