// The `sim` device: a randomised weak machine that keeps the guarantees of `d3d11`, and few
// others.
#pragma once

#include "checker/run/device.hpp"
#include "checker/run/sim/faults.hpp"

namespace shoal::sim {

struct Options {
  Fault fault = Fault::None;
  bool scalar = false;  // One instance at a time, and no vector instructions.
};

/// The same seed and number of instances give the same histogram, on any processor and any number
/// of cores. Throws DeviceError.
Run simulate(const Test& test, const RunOptions& run, const Options& options = {});

/// The System has no Hierarchy, and already has any fault that `lower_with` would put in it.
Run simulate(const System& system, const RunOptions& run, const Options& options = {});

}  // namespace shoal::sim
