// The chunk that holds a shader's profile, declarations and code.
#pragma once

#include "litmus/sm5/dxbc/tokens.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::dxbc {

/// Sets only what a listing prints: the profile, the directives and the code. Throws Refusal.
Shader read_program(Tokens chunk);

/// Throws Refusal.
Words write_program(const Shader& shader);

}  // namespace shoal::dxbc
