// The `cpu` device: real threads, with the host's relaxed atomics for every access and its full
// fence for every sync.
#pragma once

#include "checker/run/device.hpp"

namespace shoal::host {

/// Throws DeviceError.
Run run_on_threads(const Test& test, const RunOptions& options);

}  // namespace shoal::host
