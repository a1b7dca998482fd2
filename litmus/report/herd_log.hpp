// An outcome in the strict form of log that herdtools7's mcompare7 and msum7 read.
#pragma once

#include <string>
#include <string_view>

#include "model/results/outcome.hpp"

namespace shoal {

/// One test's part of the log. Its Hash is that of `text`, which should be all that defines the
/// test. An outcome with no full list of states becomes a Fatal line, which those tools skip.
std::string format_herd_log(std::string_view name, std::string_view text, const Question& question,
                            const Outcome& outcome);

}  // namespace shoal
