// Decides the SATISFIABLE and NOSOLUTION lines of a test in Khronos's format.
#pragma once

#include <vector>

#include "checker/support/options.hpp"
#include "model/cat/model.hpp"
#include "model/ir/program.hpp"

namespace shoal {

/// The model whose executions are those that a claim describes. Throws InputError if the claim
/// names a relation that `model` lacks.
cat::Model model_of_claim(const Claim& claim, const Source& source, cat::Model model);

/// One for each of the program's claims. Throws InputError as above.
std::vector<Decision> decide_claims(const Program& program, const cat::Model& model,
                                    const CheckOptions& options = {});

}  // namespace shoal
