// What a runner needs of a graphics API, and the program that it then is.
#pragma once

#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "checker/runners/job.hpp"

namespace shoal::runner {

/// Any other exception is a failure of the device.
struct Missing : std::runtime_error {
  using std::runtime_error::runtime_error;
};
struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The words of each resource of a plan.
using Memory = std::vector<Words>;

class Pipeline {
 public:
  virtual ~Pipeline() = default;
  /// Launches once for each of `ends`, each time from `start`. Fills in the resources that a shader
  /// can write, which have their sizes already.
  virtual void run(const Memory& start, std::span<Memory> ends) = 0;
};

class Driver {
 public:
  virtual ~Driver() = default;
  virtual std::vector<std::string> adapters() = 0;
  virtual void open(std::size_t adapter) = 0;
  /// Opens the adapter anew after a failure, which may have lost the device.
  virtual void reopen(std::size_t adapter) { open(adapter); }
  /// The plan outlives the pipeline.
  virtual std::unique_ptr<Pipeline> prepare(const Plan& plan, Job::Language language) = 0;
};

/// The most launches that one call of Pipeline::run asks for.
std::size_t most_launches(const Plan& plan);

/// Lists the adapters, or runs jobs and prints their histograms. Gives the exit status.
int serve(Driver& driver, const std::vector<std::string>& arguments);

}  // namespace shoal::runner
