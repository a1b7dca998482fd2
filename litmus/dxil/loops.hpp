// The natural loops of a function. Lanes of a wave reconverge where they end, and DXC keeps a block
// in its loop with a branch that is never taken, so they are found before anything is folded.
#pragma once

#include <optional>
#include <vector>

#include "litmus/dxil/bitcode/module.hpp"

namespace shoal::dxil {

struct Visit {
  BlockId block = 0;
  bool begins_loop = false;
  std::size_t loops_ended = 0;  // After it.
};

/// The blocks that can be reached, each after those that lead to it other than round a loop, and
/// with the blocks of each loop together. None if a loop has two entries, or they nest too deeply.
std::optional<std::vector<Visit>> visiting_order(const Function& function);

}  // namespace shoal::dxil
