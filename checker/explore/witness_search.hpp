// Looks for one allowed execution that settles the verdict, by running the dispatch in a few
// hostile ways: forwards, backwards and shuffled, with loads as stale as the model lets them be,
// and with edge values for `any` words.
#pragma once

#include "checker/explore/findings.hpp"

namespace shoal::explore {

/// Makes the runs numbered [first, end), and stops at a witness. They are the same every time.
void search_for_witness(Session& session, Findings& findings, std::uint64_t first,
                        std::uint64_t end);

}  // namespace shoal::explore
