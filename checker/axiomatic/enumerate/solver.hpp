// The `enumerate` engine.
#pragma once

#include "checker/axiomatic/solver.hpp"

namespace shoal::enumerate {

/// With `patience`, a search for one execution that takes more steps than that throws OutOfReach.
std::unique_ptr<Solver> make_solver(const symbolic::Problem& problem, const CheckOptions& options,
                                    const Budget& budget, std::optional<std::uint64_t> patience);

}  // namespace shoal::enumerate
