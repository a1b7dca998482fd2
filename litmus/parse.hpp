// Litmus tests in the SM5 dialect, from text or from a file.
#pragma once

#include <filesystem>

#include "model/sm5/test.hpp"

namespace shoal {

/// A valid test. Throws InputError.
Test parse_test(SourcePtr source);

/// A valid test. Throws InputError.
Test load_test(const std::filesystem::path& path);

}  // namespace shoal
