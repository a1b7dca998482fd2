// Says of each state that a device gave whether a model allows it.
#pragma once

#include "checker/support/options.hpp"
#include "model/cat/model.hpp"
#include "model/ir/program.hpp"
#include "model/results/histogram.hpp"
#include "model/results/judgement.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

inline constexpr std::chrono::seconds usual_time_to_judge{20};  // With no timeout.

/// A state of the histogram has a value for each listed name, and perhaps for those of the filter.
/// Undefined in the model permits any value; undefined in the histogram needs undefined there.
/// Throws InputError if the model is for another dialect.
Judgement judge(const Program& program, const Histogram& histogram, const cat::Model& model,
                const CheckOptions& options = {});
Judgement judge(const Test& test, const Histogram& histogram, const cat::Model& model,
                const CheckOptions& options = {});

}  // namespace shoal
