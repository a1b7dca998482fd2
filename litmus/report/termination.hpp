// Hangs, and answers on termination, as lines of a log.
#pragma once

#include <string>
#include <vector>

#include "model/results/termination.hpp"

namespace shoal {

/// "P1", or in a dispatch, "invocation 5 of group 2".
std::string name_of_invocation(const System& system, std::uint32_t invocation);

/// "u0[4]"
std::string name_of(const System& system, const WordProbe& word);

/// "waits at line 7 for u0[4] to change from 0"
std::string deed_of(const System& system, const Hang::Waiter& waiter);

/// A clause for each of the first few kinds of waiter: who it is and what it does.
std::vector<std::string> describe_waiters(const System& system, const Hang& hang);

/// The lines that end a test's part of the log.
std::string format_progress(const System& system, const ProgressReport& report);

}  // namespace shoal
