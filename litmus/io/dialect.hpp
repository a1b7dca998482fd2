// Which dialect a test is written in.
#pragma once

#include <string_view>

#include "model/ir/program.hpp"

namespace shoal {

/// By the first word that is not in a comment. What is no kind of test counts as SM5, whose reader
/// then says what is wrong.
Dialect dialect_of(std::string_view text);

/// Throws InputError for a Vulkan test.
void refuse_vulkan(const Source& source);

}  // namespace shoal
