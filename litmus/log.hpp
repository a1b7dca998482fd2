// An outcome as herd7 logs it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "model/results/outcome.hpp"
#include "model/results/termination.hpp"

namespace shoal {

/// One test's part of the log, with the blank line that ends it.
std::string format_log(std::string_view name, const Question& question, const Outcome& outcome);

/// The same, with what was found of hangs.
std::string format_log(std::string_view name, const System& system, const Outcome& outcome,
                       const ProgressReport& progress);

/// The lines from Ok or No to the last Flag.
std::string format_verdict(const Outcome& outcome, Quantifier quantifier);

/// The line that says where a loop was cut.
std::string format_bound(std::uint32_t bound);

/// "1:r0.x=0; u0[4]=?;"
std::string format_state(const Question& question, std::span<const Value> state);

}  // namespace shoal
