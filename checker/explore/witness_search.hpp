// Looks for one allowed execution that settles the verdict, by running the dispatch in hostile
// ways: forwards, backwards, shuffled, and with a few invocations stalled at random points (PCT:
// Burckhardt, Kothari, Musuvathi and Nagarakatte, 2010); with loads as stale as the model lets them
// be; and with edge values for `any` words.
#pragma once

#include "checker/explore/findings.hpp"

namespace shoal::explore {

/// The run with this number, if it ends and is an allowed execution. It leaves its accesses in
/// `log`, if there is one. The machine must not be run further.
std::optional<Machine> run_trial(Session& session, std::uint64_t number,
                                 std::vector<Incident>* log = nullptr);

/// Makes the runs numbered [first, end), and stops at a witness. They are the same every time.
/// Gives the number of the first that the work did not last for.
std::uint64_t search_for_witness(Session& session, Findings& findings, std::uint64_t first,
                                 std::uint64_t end);

}  // namespace shoal::explore
