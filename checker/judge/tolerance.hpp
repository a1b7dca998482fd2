// A test's System rounds each float one way. A device may give any result within the tolerances of
// 3.1.3.2, so a judge needs a System that can give those too.
#pragma once

#include <optional>

#include "model/ir/system.hpp"
#include "model/sm5/test.hpp"

namespace shoal::judging {

/// What stands for a float that has more than one legal value.
enum class Leeway : std::uint8_t {
  Undefined,  // It allows too much, but needs no solver.
  Bounded,    // An arbitrary value within the tolerance.
};

/// `system` is the test's. Gives nothing if no step has a tolerance.
std::optional<System> with_tolerances(Test test, const System& system, Leeway leeway);

}  // namespace shoal::judging
