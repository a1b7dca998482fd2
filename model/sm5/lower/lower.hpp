// Gives a test its meaning, as steps that any engine can run.
#pragma once

#include "model/ir/system.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

/// The test must be valid, as those from litmus/ are. Throws InputError for code that is valid but
/// cannot be run, such as an fcall.
System lower(const Test& test);

/// Only the memories, the shape, the source map and the invocations of columns. It never throws.
System outline(const Test& test);

}  // namespace shoal
