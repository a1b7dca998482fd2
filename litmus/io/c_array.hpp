// Compiled shaders that were saved as C source, as by fxc /Fh, dxc -Fh and glslang --vn.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace shoal {

/// The bytes of the first list of numbers in the text that is a SPIR-V module or a DXBC container,
/// as bytes or as words. Comments, and what stands between `#if 0` and its `#endif`, are passed
/// over.
std::optional<std::string> bytes_of_c_array(std::string_view text);

}  // namespace shoal
