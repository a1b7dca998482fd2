// Runs test files on a device, and reports on each as `shoal run` prints it.
#pragma once

#include "checker/run/devices.hpp"
#include "checker/suite.hpp"

namespace shoal {

struct RunPlan {
  DeviceChoice device{};
  /// With neither this nor `run.seconds`, 100,000, or fewer for a large dispatch.
  std::optional<std::uint64_t> instances{};
  RunOptions run{};  // The suite sets `instances` and `jobs`.
  SuiteOptions suite{};
  std::string kit{};  // A folder to write the tests to, for d3d11, in place of running them.
};

/// One file at a time, each with all the cores. It goes on past bad files, and past tests that the
/// device fails on. Throws DeviceError if the device is missing. With no model, each test has that
/// of its dialect.
Status run_suite(std::span<const std::filesystem::path> files,
                 const std::optional<cat::Model>& model, const RunPlan& plan,
                 const std::function<void(const Report&)>& deliver);

}  // namespace shoal
