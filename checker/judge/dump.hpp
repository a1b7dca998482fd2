// Rules on what a real dispatch left in its UAVs.
#pragma once

#include <span>

#include "checker/support/options.hpp"
#include "litmus/results/dump.hpp"
#include "model/cat/model.hpp"
#include "model/results/judgement.hpp"

namespace shoal {

/// Whether some allowed execution ends with these contents. The test's own question plays no part,
/// and a view with no contents is as large as its dump.
Ruling judge_dumps(Test test, std::span<const Dump> dumps, const cat::Model& model,
                   const CheckOptions& options = {});

}  // namespace shoal
