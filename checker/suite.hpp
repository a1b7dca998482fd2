// Checks test files, and reports on each as `shoal check` prints it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "checker/support/options.hpp"
#include "litmus/shaders/options.hpp"
#include "model/cat/model.hpp"
#include "model/ir/mapping.hpp"
#include "model/results/outcome.hpp"
#include "model/results/termination.hpp"

namespace shoal {

/// Each value is an exit status.
enum class Status : std::uint8_t { Done = 0, Failed = 1, BadInput = 2, Undecided = 3 };

/// Bad input outweighs a failure, and a failure outweighs the lack of an answer.
Status worse(Status a, Status b);

Status status_of(const Outcome& outcome, Quantifier quantifier);

struct SuiteOptions {
  CheckOptions check{};  // The suite sets `idle_cores`.
  unsigned jobs = 0;     // The cores to use; 0 for all.
  bool json = false;
  bool max_states_given = false;      // If not, `smt` lists fewer states of a Vulkan test.
  const Mapping* mapping = nullptr;   // If given, report what it adds to each test.
  bool herd = false;                  // Write only what herdtools7 can read.
  std::vector<Scheduler> progress{};  // Say whether each test ends under these.
  ShaderOptions shaders{};
  bool through_vkd3d = false;  // The real vkd3d translates, and `mapping` only gives the name.
};

struct Report {
  std::string output;    // For standard output.
  std::string messages;  // Errors and warnings, for standard error.
  Status status = Status::Done;
  bool is_skipped = false;  // There was nothing to judge, so the file has not passed.
};

/// Goes on past bad files. `deliver` gets one report for each file, in order and one at a time,
/// though not always on the caller's thread. If it throws, the suite stops. With no model, each
/// test has that of its dialect.
Status check_suite(std::span<const std::filesystem::path> files,
                   const std::optional<cat::Model>& model, const SuiteOptions& options,
                   const std::function<void(const Report&)>& deliver);

}  // namespace shoal
