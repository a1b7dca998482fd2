// A change to a test's syncs and flags, which leaves the rest of it alone.
#pragma once

#include <cstdint>
#include <vector>

#include "model/sm5/test.hpp"

namespace shoal {

/// A place in a column's code, or in the code of a dispatch.
struct SyncSite {
  std::uint32_t column = 0;
  std::uint32_t index = 0;  // Of the instruction that it stands before, or of the sync that it is.
  bool is_sync = false;
};

struct SyncChange {
  SyncSite site;
  spec::SyncOptions options;  // With none set, the sync goes.
};

struct Change {
  std::vector<SyncChange> syncs{};       // In the order of the code.
  std::vector<std::uint32_t> flipped{};  // The views that gain or lose `_glc`.

  [[nodiscard]] bool empty() const { return syncs.empty() && flipped.empty(); }
};

/// Where a site is in the source. The end of the code is at its last instruction.
Position position_of(const SyncSite& site, const Test& test);

Test changed(Test test, const Change& change);

}  // namespace shoal
