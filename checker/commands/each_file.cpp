#include "checker/commands/each_file.hpp"

#include "checker/support/pool.hpp"
#include "litmus/json.hpp"

namespace shoal {

Report report_on(const InputError& error, bool json) {
  return {json ? format_json(error.diagnostic()) : "", error.what(), Status::BadInput};
}

Status report_on_each(std::span<const std::filesystem::path> files, const SuiteOptions& options,
                      const FileJob& job, const std::function<void(const Report&)>& deliver) {
  Status status = Status::Done;
  const Job one = [&](std::size_t index, std::atomic<int>& idle_cores) -> Delivery {
    SuiteOptions own = options;
    own.check.idle_cores = &idle_cores;
    Report report;
    try {
      report = job(files[index], own);
    } catch (const InputError& error) {
      report = report_on(error, options.json);
    }
    return [&, report = std::move(report)] {
      status = worse(status, report.status);
      deliver(report);
    };
  };
  run_in_order(files.size(), options.jobs, one);
  return status;
}

}  // namespace shoal
