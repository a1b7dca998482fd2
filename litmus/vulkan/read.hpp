// The two formats of Vulkan tests. Each function throws Refusal.
#pragma once

#include "model/ir/program.hpp"

namespace shoal::vulkan {

/// Dartagnan's dialect of litmus tests.
Program read_columns(const SourcePtr& source);

/// The .test files of Khronos's Alloy model. The test is named after its file.
Program read_khronos(const SourcePtr& source);

}  // namespace shoal::vulkan
