// A change to the syncs and flags of a System's source, which leaves the rest of it alone. A new
// sync takes the number of the instruction that it stands before, and the later ones move up.
#pragma once

#include <cstdint>
#include <vector>

#include "spec/instruction.hpp"

namespace shoal {

/// A place where a sync stands or could stand, in the source of one routine.
struct SyncSite {
  std::uint32_t column = 0;  // The routine.
  std::uint32_t index = 0;   // Of the instruction that it stands before, or of the sync that it is.
  bool is_sync = false;
  bool is_always_reached = false;  // Every run of the routine passes it once.
};

struct SyncChange {
  SyncSite site;
  spec::SyncOptions options;  // With none set, the sync goes.
};

struct Change {
  std::vector<SyncChange> syncs{};       // In the order of the code.
  std::vector<std::uint32_t> flipped{};  // The memories that gain or lose `_glc`.

  [[nodiscard]] bool empty() const { return syncs.empty() && flipped.empty(); }
};

}  // namespace shoal
