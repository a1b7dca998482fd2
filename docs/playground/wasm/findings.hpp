// What the lint page shows of a shader.
#pragma once

#include <nlohmann/json.hpp>

#include "model/support/diagnostic.hpp"

namespace shoal::playground {

/// `file` has the bytes of a shader, and its name tells WGSL from a listing. Throws InputError.
nlohmann::json findings_in(const Source& file);

}  // namespace shoal::playground
