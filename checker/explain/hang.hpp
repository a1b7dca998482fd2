// An execution that never ends, in words and as a diagram.
#pragma once

#include "model/results/explanation.hpp"
#include "model/results/termination.hpp"

namespace shoal::explaining {

/// The outcome that it is about is a hang, so that is Forbidden if the test always ends.
Explanation narrate_termination(const System& system, const Termination& termination);

}  // namespace shoal::explaining
