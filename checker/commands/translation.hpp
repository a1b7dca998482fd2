// Whether a mapping to Vulkan keeps what a Direct3D model guarantees for a test.
#pragma once

#include "checker/support/options.hpp"
#include "model/cat/model.hpp"
#include "model/ir/mapping.hpp"
#include "model/results/translation.hpp"

namespace shoal {

Translation check_translation(const System& system, const Mapping& mapping,
                              const cat::Model& direct3d, const cat::Model& vulkan,
                              const CheckOptions& options = {});

/// The same, for a Vulkan test with the same question.
Translation compare_with_translation(const System& system, const System& mapped,
                                     const cat::Model& direct3d, const cat::Model& vulkan,
                                     const CheckOptions& options);

}  // namespace shoal
