// Whether a question can tell invocations apart.
#pragma once

#include "model/ir/system.hpp"

namespace shoal::explore {

/// Whether the filter and the condition stay the same however the invocations are renumbered.
bool is_symmetric(const System& system);

}  // namespace shoal::explore
