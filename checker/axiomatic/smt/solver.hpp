// The `smt` engine.
#pragma once

#include "checker/axiomatic/solver.hpp"

namespace shoal::smt {

std::unique_ptr<Solver> make_solver(const symbolic::Problem& problem, const CheckOptions& options,
                                    const Budget& budget);

}  // namespace shoal::smt
