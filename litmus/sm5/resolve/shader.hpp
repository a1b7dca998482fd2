// From the statements of a listing to declarations and code.
#pragma once

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::resolve {

/// Adds to `declarations`, and returns the code. Throws Refusal.
Code shader(syntax::Listing listing, Declarations& declarations);

void require_shader_model_5(const Profile& profile, Position position);

}  // namespace shoal::resolve
