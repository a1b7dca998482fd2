// Where a test can take a Change, and the test that comes of one.
#pragma once

#include <vector>

#include "model/ir/change.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

/// Each sync, and the start of each stretch between accesses and flow control that has none. They
/// are in the order of the code.
std::vector<SyncSite> sync_sites(const Test& test);

/// Where a site is in the source. The end of the code is at its last instruction.
Position position_of(const SyncSite& site, const Test& test);

Test changed(Test test, const Change& change);

}  // namespace shoal
