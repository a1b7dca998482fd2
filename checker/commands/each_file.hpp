// The loop of every command that takes many files.
#pragma once

#include "checker/suite.hpp"

namespace shoal {

using FileJob =
    std::function<Report(const std::filesystem::path& file, const SuiteOptions& options)>;

/// The report on a file that was refused.
Report report_on(const InputError& error, bool json);

/// Does the job for each file, on `options.jobs` cores, and goes on past bad ones. The reports are
/// delivered in order.
Status report_on_each(std::span<const std::filesystem::path> files, const SuiteOptions& options,
                      const FileJob& job, const std::function<void(const Report&)>& deliver);

}  // namespace shoal
