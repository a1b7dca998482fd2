// A test as a job for a runner. One harness in Shader Model 5 serves every device: it goes to the
// driver as DXBC, or as our own GLSL.
//
// Many instances run in one launch, as in Levine et al., "MC Mutants" (ASPLOS 2023).
#pragma once

#include "checker/run/device.hpp"
#include "checker/runners/job.hpp"

namespace shoal::gpu {

/// Throws DeviceError if the test cannot be expressed, or InputError.
runner::Job make_job(const Test& test, const RunOptions& options, runner::Job::Language language);

/// The same, with no plans.
runner::Job empty_job(const Test& test, const RunOptions& options, runner::Job::Language language);

}  // namespace shoal::gpu
