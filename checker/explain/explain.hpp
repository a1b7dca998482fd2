// Why an outcome of a test is allowed, forbidden or undefined. It starts no thread, and loads Z3
// only for what `enumerate` cannot reach, such as `any`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/support/options.hpp"
#include "litmus/report/explanation/format.hpp"
#include "model/cat/model.hpp"
#include "model/ir/program.hpp"
#include "model/results/explanation.hpp"
#include "model/results/termination.hpp"

namespace shoal {

struct ExplainOptions {
  /// As a log prints it, "1:r0.x=1; u0[4]=?;", with any of the test's names. With none, the outcome
  /// is one that meets an `exists` or a `~exists`, or that breaks a `forall`.
  std::optional<std::string> state{};
  CheckOptions check{};
  /// If given, the outcome is a hang under this scheduler.
  std::optional<Scheduler> progress{};
};

/// One explanation; or, in Khronos's dialect, one for each claim. With no state, one more shows
/// a hang under a fair scheduler, if the test has one.
/// litmus/report/explanation/format.hpp prints and draws them. Throws InputError.
std::vector<Explanation> explain(Program program, const cat::Model& model,
                                 const ExplainOptions& options = {});

/// The same, from the text of a test in any dialect to a document. With no model, the test has that
/// of its dialect. Throws InputError.
std::string explain_source(std::string text, const cat::Model* model, ExplanationFormat format,
                           const ExplainOptions& options = {});

}  // namespace shoal
