// Judges results from anywhere, and reports as `shoal verify` prints it.
#pragma once

#include "checker/suite.hpp"
#include "model/ir/program.hpp"
#include "model/results/judgement.hpp"

namespace shoal {

Status status_of(Ruling::Kind kind);

/// As `load_program`, but it refuses a test that makes claims and has no states.
Program load_with_states(const std::filesystem::path& file, const ShaderOptions& options = {});

/// Each part of the log at `path` is judged against the test that it names. With several tests,
/// those that the log does not name are passed over. Throws InputError for a bad log.
Status verify_log(std::span<const std::filesystem::path> tests, const std::filesystem::path& path,
                  const std::optional<cat::Model>& model, const SuiteOptions& options,
                  const std::function<void(const Report&)>& deliver);

/// Each argument is `u0=FILE`. Throws InputError.
Report verify_dumps(const std::filesystem::path& file, std::span<const std::string> arguments,
                    const std::optional<cat::Model>& given, const SuiteOptions& options);

}  // namespace shoal
