// The values that the user gives to WGSL's overrides and SPIR-V's specialisation constants.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "litmus/shading/arithmetic.hpp"

namespace shoal::shading {

/// The last of these NAME=VALUE that has the constant's name or its number, as a scalar of `type`.
std::optional<Number> find_override(const Builder& out, const std::vector<std::string>& given,
                                    std::string_view name, std::optional<Word> id,
                                    const Type& type);

/// Warns of each that names none of `known`, which are names and numbers. It is no error, as one
/// command may take many shaders.
void warn_of_unknown_overrides(Builder& out, const std::vector<std::string>& given,
                               const std::vector<std::string>& known);

}  // namespace shoal::shading
