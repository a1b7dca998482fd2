// A device may have any size of wave that the shader allows, so a test has the outcomes of all.
#pragma once

#include <functional>

#include "checker/support/options.hpp"
#include "model/ir/system.hpp"
#include "model/results/outcome.hpp"

namespace shoal::explore {

/// `decide` takes a System with one size. Each of the two throws Undecided if it has no answer.
Outcome at_each_wave_size(const System& system, const CheckOptions& options,
                          const std::function<Outcome(const System&, const CheckOptions&)>& decide);

}  // namespace shoal::explore
