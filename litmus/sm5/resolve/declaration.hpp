// Profiles and dcl_ statements.
#pragma once

#include <optional>

#include "litmus/sm5/syntax.hpp"
#include "model/sm5/shader.hpp"

namespace shoal::resolve {

/// The profile that a statement such as `cs_5_0` names, or nothing for any other statement. Throws
/// Refusal.
std::optional<Profile> profile(const syntax::Statement& statement);

/// Adds what the statement declares. Throws Refusal, also if it is no declaration.
void declare(const syntax::Statement& statement, Declarations& declarations);

}  // namespace shoal::resolve
