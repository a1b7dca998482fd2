// The `cpu` device: real threads, with the host's relaxed atomics for every access and its full
// fence for every sync.
#pragma once

#include "checker/run/device.hpp"
#include "model/ir/system.hpp"

namespace shoal::host {

/// The System has no Hierarchy. Throws DeviceError.
Run run_on_threads(const System& system, const RunOptions& options);
Run run_on_threads(const Test& test, const RunOptions& options);

}  // namespace shoal::host
