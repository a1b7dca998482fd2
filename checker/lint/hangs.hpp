// The rules `hang`, `forward-progress` and `divergent-wait`. Each finding comes from a run that
// has come back to a state that it had before.
#pragma once

#include "checker/lint/subject.hpp"
#include "checker/support/budget.hpp"

namespace shoal::lint {

/// `system` is that of the subject, with its invocations. Throws Undecided if the time is up.
void find_hangs(const System& system, const Subject& subject, bool chose_dispatch,
                const Budget& budget, std::size_t share, Result& result);

/// The same for a Vulkan test, which has only the first rule.
void find_vulkan_hang(const System& system, const Budget& budget, Result& result);

}  // namespace shoal::lint
