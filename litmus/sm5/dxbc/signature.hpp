// The chunks that list a shader's inputs and outputs.
#pragma once

#include <vector>

#include "litmus/sm5/dxbc/container.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::dxbc {

/// Made from the declarations. Those do not have the names of ordinary semantics, so each is a
/// TEXCOORD whose index follows from its register.
std::vector<Chunk> signatures(const Shader& shader);

}  // namespace shoal::dxbc
