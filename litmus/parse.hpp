// Litmus tests in the SM5 dialect, from text or from a file.
#pragma once

#include <filesystem>

#include "litmus/shaders/options.hpp"
#include "model/sm5/test.hpp"

namespace shoal {

/// A valid test. Throws InputError.
Test parse_test(SourcePtr source);

/// A valid test. Throws InputError.
Test load_test(const std::filesystem::path& path);

/// As `parse_test`, where a dispatch may name a shader that needs a compiler.
Test parse_test_with(SourcePtr source, const ShaderOptions& options);

}  // namespace shoal
