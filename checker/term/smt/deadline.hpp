// Z3 can overrun its own time limit by minutes, and cannot be made to stop. So the work is done on
// another thread, which is left to itself if it is late.
#pragma once

#include <chrono>
#include <functional>

namespace shoal::smt {

/// Gives false if `work` has not returned in time. It then goes on, so it must own all that it
/// uses.
bool finishes_within(std::chrono::duration<double> time, std::function<void()> work);

/// Whether late work is still going on. A normal exit of the process waits for it.
bool has_stragglers();

}  // namespace shoal::smt
