// The optional features that a shader needs of a device, as its SFI0 chunk lists them.
#pragma once

#include "model/sm5/shader.hpp"

namespace shoal::dxbc {

/// The low word of the chunk. A shader that needs none has no such chunk.
Word required_features(const Shader& shader);

}  // namespace shoal::dxbc
