// What a piece of memory holds before any invocation starts.
#pragma once

#include <cstddef>
#include <vector>

#include "spec/primitive.hpp"

namespace shoal {

struct Contents {
  std::vector<Word> words;
  /// Which words were given as `any`. Empty if none was, else as long as `words`.
  std::vector<bool> any;

  [[nodiscard]] bool is_any(std::size_t index) const { return index < any.size() && any[index]; }
};

}  // namespace shoal
