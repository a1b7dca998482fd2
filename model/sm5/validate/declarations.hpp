// Which declarations a profile and a runtime allow.
#pragma once

#include "model/sm5/test.hpp"
#include "spec/rules.hpp"

namespace shoal {

spec::GroupLimits group_limits(const Profile& profile);

/// Throws Refusal.
void validate_declarations(const Declarations& declarations, Runtime runtime);

/// The index of this view among those declared. Throws Refusal if it is not there.
std::uint32_t declared_view(const Declarations& declarations, RegisterFile file,
                            std::uint32_t number, Position position);

/// Throws Refusal if the shader has no such r#.
void validate_temp(const Declarations& declarations, std::uint32_t number, Position position);

}  // namespace shoal
