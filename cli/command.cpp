#include "cli/command.hpp"

namespace shoal::cli {

std::vector<Option> with_batch_options(commands::Batch& batch, std::vector<Option> own,
                                       const std::string& on_timeout) {
  own.insert(
      own.end(),
      {
          {"--json", "", "Print JSON Lines", Switch{&batch.json}},
          {"-j,--jobs", "N", "The cores to use (all)", Count{&batch.jobs, 1, max_jobs}},
          {"--timeout", "SECONDS", on_timeout, Seconds{&batch.timeout}},
          {"--max-memory", "MB", "A search that takes the process past this is Undecided",
           Text{&batch.max_memory}},
          {"--shard", "I/N", "Take every Nth file, from the Ith (counted from 1)",
           Text{&batch.shard}},
          {"--junit", "FILE", "Also write the results there, as JUnit XML", Text{&batch.junit}},
      });
  return own;
}

}  // namespace shoal::cli
