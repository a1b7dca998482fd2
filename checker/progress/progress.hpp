// Whether a test always ends, under a memory model and a progress model. docs/progress.md has the
// definitions.
#pragma once

#include <span>
#include <vector>

#include "checker/support/options.hpp"
#include "model/cat/model.hpp"
#include "model/results/termination.hpp"

namespace shoal::progress {

enum class Effort : std::uint8_t {
  Brief,  // For a search that nobody asked for.
  Full,
};

/// An answer for each of `schedulers`. `outcome` may be what `check` gave for the same test and
/// model, which can save a search.
std::vector<Termination> decide(const System& system, const cat::Model& model,
                                std::span<const Scheduler> schedulers,
                                const CheckOptions& options = {}, Effort effort = Effort::Full,
                                const Outcome* outcome = nullptr);

/// The answer under a fair scheduler, from a brief search.
Termination find_hang(const System& system, const cat::Model& model, const CheckOptions& options,
                      const Outcome* outcome = nullptr);

/// The outcome of a Vulkan test with a loop, whose question names nothing, if the graph of its
/// states settles that. Unlike a search of executions, it needs no bound on loops that write.
std::optional<Outcome> check_by_graph(const System& system, const cat::Model& model,
                                      const CheckOptions& options);

/// What `shoal check` adds to an outcome: it raises `hang_flag`, and answers for `schedulers`.
ProgressReport add_progress(const System& system, const cat::Model& model,
                            std::span<const Scheduler> schedulers, const CheckOptions& options,
                            Outcome& outcome);

}  // namespace shoal::progress
