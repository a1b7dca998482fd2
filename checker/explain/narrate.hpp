// Puts the evidence for a verdict in words and a diagram.
#pragma once

#include "checker/explain/account.hpp"
#include "model/ir/program.hpp"
#include "model/results/explanation.hpp"

namespace shoal::explaining {

/// Sets all but the test, the model and the subject.
Explanation narrate(const Program& program, const cat::Model& model, const Account& account);

/// The same, for a test with too many executions to search. `obstacle` says why.
Explanation narrate_large(const Program& program, const cat::Model& model,
                          const CheckOptions& options, const std::string& obstacle);

}  // namespace shoal::explaining
