// How a translation layer turns Direct3D's accesses and syncs into Vulkan's.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "model/ir/system.hpp"

namespace shoal {

struct Mapping {
  /// The tags of the events that access one kind of memory.
  struct Accesses {
    Tags load{};
    Tags store{};
    Tags atomic_read{};
    Tags atomic_write{};
  };

  static constexpr auto memory_names = std::to_array<std::string_view>({"glc", "uav", "shared"});
  static constexpr auto sync_names = std::to_array<std::string_view>(
      {"sync_t", "sync_g", "sync_g_t", "sync_ugroup", "sync_ugroup_t", "sync_ugroup_g",
       "sync_ugroup_g_t", "sync_uglobal", "sync_uglobal_t", "sync_uglobal_g", "sync_uglobal_g_t"});
  static constexpr std::uint32_t max_fences = 4;  // For one sync.

  std::string name{};
  std::array<Accesses, memory_names.size()> memories{};
  std::array<std::vector<Tags>, sync_names.size()> syncs{};  // The fences of each, in order.
};

/// An SM5 test as Vulkan sees it. Each group is a workgroup, and each invocation has a subgroup to
/// itself. Step::instruction is multiplied by Mapping::max_fences, to make room for the fences.
System apply_mapping(const Mapping& mapping, System system);

}  // namespace shoal
