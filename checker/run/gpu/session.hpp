// Talks to a runner: a program beside Shoal that touches the driver, so that Shoal need not.
#pragma once

#include <filesystem>

#include "checker/platform/process.hpp"
#include "checker/run/device.hpp"
#include "checker/runners/job.hpp"

namespace shoal::gpu {

using platform::Launch;

/// Beside this program, or in ../libexec/shoal from there. Throws DeviceError, which asks for
/// `packages`.
std::filesystem::path find_runner(const std::string& name, std::string_view packages);

/// The runner stays for the next job with the same Launch. Jobs from several threads take turns.
/// Throws DeviceError.
Run run_job(const Launch& launch, const runner::Job& job, const RunOptions& options);

/// Starts a runner for one question, and gives what follows `prefix` on each line that has it.
/// Throws DeviceError.
std::vector<std::string> ask(const Launch& launch, const std::string& input,
                             std::string_view prefix);

}  // namespace shoal::gpu
