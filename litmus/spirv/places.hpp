// Where each instruction comes from: a line of the source if the module has either kind of debug
// information, and otherwise its own line in the module's text or listing.
#pragma once

#include <vector>

#include "litmus/spirv/outline.hpp"
#include "model/ir/origin.hpp"

namespace shoal::spirv {

inline constexpr std::size_t max_source_files = 1024;

struct Places {
  std::vector<SourcePtr> files{};  // The first has the module's path.
  std::vector<Origin> origins{};   // One for each instruction.
  Language language = Language::Glsl;
};

/// `file` is the module's text or binary, or the source that it was just compiled from.
Places find_places(const Outline& outline, const Source& file, bool is_compiled);

}  // namespace shoal::spirv
