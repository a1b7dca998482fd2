// Random Vulkan tests: scopes, storage classes, availability and visibility, aliases, barriers and
// system synchronization.
#pragma once

#include <cstdint>
#include <string>

namespace shoal::reference {

/// In Dartagnan's format. Without `may_hang`, every thread comes to each barrier that it has, and
/// nothing waits in a cycle.
std::string generate_vulkan_test(std::uint32_t seed, bool may_hang);

}  // namespace shoal::reference
