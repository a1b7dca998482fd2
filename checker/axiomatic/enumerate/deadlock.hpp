// A search that puts off each read until its write exists can reach a point where every read is
// put off. If each write that those reads could still take depends on one of them, any way on would
// close a cycle of reads-from and dependencies. Where the model forbids that, one look saves trying
// them all.
#pragma once

#include "checker/axiomatic/enumerate/assignment.hpp"

namespace shoal::enumerate {

/// Never true for a model that allows such cycles.
bool reads_wait_for_each_other(const symbolic::Problem& problem, const Assignment& assignment);

}  // namespace shoal::enumerate
