// What a parked invocation would do with any value that its access may find, by running it on a
// probe.
//
// The `retries` reduction (pure loops: Flanagan, Freund and Qadeer, 2004) takes a read and the
// compare-exchange that it prepares as one step. Side condition: unless the second finds the same
// value as the first, it writes nothing, and leaves the invocation as it was before the first, or
// as it would be had the first found that other value.
#pragma once

#include "checker/explore/machine.hpp"

namespace shoal::explore {

Habit habit_of(Machine& machine, std::uint32_t invocation);

/// Whether the invocation now stands where `habit.retry` says, given that its read found `found`.
bool is_about_to_retry(Machine& machine, std::uint32_t invocation, const Habit& habit, Cell found);

}  // namespace shoal::explore
