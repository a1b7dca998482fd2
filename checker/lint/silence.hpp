// The findings that a user has said not to report: by a comment in the source, or in a baseline.
#pragma once

#include <set>
#include <span>

#include "model/results/finding.hpp"

namespace shoal::lint {

/// Takes out each finding that has `shoal: ignore RULE` in a comment on one of its lines, or alone
/// on the line above.
void drop_ignored(std::span<const SourcePtr> files, Result& result);

/// Gives each finding a fingerprint that has no line number and no register in it.
void add_fingerprints(Result& result);

/// Takes out those whose fingerprints an earlier report has for a file of this name.
void drop_known(const Baseline& baseline, Result& result);

}  // namespace shoal::lint
