// Makes one finding of those that have one cause.
#pragma once

#include <functional>

#include "model/ir/origin.hpp"
#include "model/ir/system.hpp"
#include "model/results/finding.hpp"

namespace shoal::lint {

/// Keeps the gravest of the findings that have one rule and the same places in the source. It also
/// clears the file of each site that is in the result's own.
void merge_alike(Result& result);

/// The copies of an unrolled loop have lines of their own. This keeps the first of the findings
/// that have one rule, one memory and one fix, and the same mnemonics or the same source but for
/// numbers.
void merge_copies(Result& result, Language language);

/// Searches with each size of wave. A fault that shows with only some is at most a warning, and
/// names them. If the search throws, `result` has what was found so far.
void at_each_wave_size(const System& system, Result& result,
                       const std::function<void(System, Result&)>& search);

}  // namespace shoal::lint
