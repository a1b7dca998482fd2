// The SourceMap of an SM5 test.
#pragma once

#include "model/ir/source_map.hpp"
#include "model/sm5/test.hpp"

namespace shoal::lowering {

/// It names the memories of the views, and those of their counters.
SourceMap source_map_of(const Test& test);

}  // namespace shoal::lowering
