// Does numbered jobs on several cores, and hands their results over in order.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>

namespace shoal {

/// What is left of a job once its work is done: to hand the result over.
using Delivery = std::function<void()>;

/// `idle_cores` counts the cores that have no job to do, as CheckOptions wants it.
using Job = std::function<Delivery(std::size_t index, std::atomic<int>& idle_cores)>;

/// Runs jobs 0 to `count` - 1, the caller's thread among the workers. Deliveries run one at a time,
/// in order, each as soon as it can. The first exception stops the rest and is rethrown.
/// With `cores` 0, it uses all that are available.
void run_in_order(std::size_t count, unsigned cores, const Job& job);

}  // namespace shoal
