// Which invocations a Vulkan scope takes in.
#pragma once

#include "model/ir/system.hpp"

namespace shoal {

/// Whether `b` is in `a`'s instance of the scope among these tags. The System has a Hierarchy.
inline bool is_in_scope(const System& system, Tags scope, std::uint32_t a, std::uint32_t b) {
  const auto& positions = system.hierarchy->seats;
  if (scope.has(Tag::SubgroupScope)) return positions[a].subgroup == positions[b].subgroup;
  if (scope.has(Tag::WorkgroupScope))
    return system.invocations[a].group == system.invocations[b].group;
  return scope.has(Tag::DeviceScope) || positions[a].queue_family == positions[b].queue_family;
}

}  // namespace shoal
