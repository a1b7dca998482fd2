// What Shoal lets a shader leave out, but a driver needs.
#pragma once

#include "model/sm5/shader.hpp"

namespace shoal {

/// One more than the highest r#.
std::uint32_t temps_used(const Code& code);

/// Adds the temporaries, the thread IDs, the size of the group, and a last `ret`.
void add_implied_declarations(Shader& shader);

}  // namespace shoal
