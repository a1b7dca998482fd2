// Mappings to Vulkan by name, from a file or from text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/ir/mapping.hpp"
#include "model/support/diagnostic.hpp"

namespace shoal {

/// The names of the mappings that are built in, sorted.
std::vector<std::string> mapping_names();

/// A mapping that is built in, or else a user's file. Throws InputError.
Mapping load_mapping(std::string_view name_or_path);

/// It is named after the source, without its folder and extension. Throws InputError.
Mapping parse_mapping(const Source& source);

}  // namespace shoal
