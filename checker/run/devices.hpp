// The kinds of device, by name.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "checker/run/device.hpp"
#include "checker/run/sim/sim.hpp"
#include "model/ir/program.hpp"

namespace shoal {

struct DeviceChoice {
  std::string name = "sim";
  std::string via{};  // A translator to send our DXBC through.
  sim::Options sim{};
};

struct DeviceKind {
  std::string_view name;
  Run (*run)(const Test& test, const RunOptions& options, const DeviceChoice& choice);
  /// Those that are present. Throws DeviceError if there is none.
  std::vector<std::string> (*adapters)();
};

std::span<const DeviceKind> device_kinds();

/// Throws DeviceError, or std::invalid_argument for a choice that makes no sense.
Run run_on(const DeviceChoice& choice, const Test& test, const RunOptions& options);

/// The same for any dialect. A Vulkan test runs on `sim` and `cpu`.
Run run_on(const DeviceChoice& choice, const Program& program, const RunOptions& options);

/// As `shoal run --list` prints it.
std::string list_devices();

}  // namespace shoal
