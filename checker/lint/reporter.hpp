// Makes findings of what the search has seen, and says how grave each is.
#pragma once

#include "checker/lint/lint.hpp"
#include "checker/lint/search.hpp"

namespace shoal::lint {

/// Throws Undecided if the time is up, and leaves those that it has added.
void add_findings(Search& search, const Options& options, Result& result);

}  // namespace shoal::lint
