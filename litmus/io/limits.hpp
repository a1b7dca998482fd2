// Shoal's own limits on a test, each far above real use. Direct3D's are in spec/rules.hpp.
#pragma once

#include <cstddef>

namespace shoal {

inline constexpr std::size_t max_columns = 1024;
/// In a dispatch.
inline constexpr std::size_t max_invocations = std::size_t{1} << 22;
/// In the contents of all of a test's views together.
inline constexpr std::size_t max_words = std::size_t{1} << 24;
/// Of parentheses and negations in a condition.
inline constexpr std::size_t max_formula_depth = 100;
/// Of indices inside indices.
inline constexpr std::size_t max_subscript_depth = 4;
/// Uses of names in the locations, filter and condition, once `*:` and whole views are expanded.
inline constexpr std::size_t max_name_uses = std::size_t{1} << 18;
/// The further uses that each invocation of a dispatch brings.
inline constexpr std::size_t max_name_uses_per_invocation = 4;

}  // namespace shoal
