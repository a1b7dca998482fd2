// A shader in SPIR-V, GLSL or WGSL has two sets of tags on its steps. Vulkan's are those that
// vulkan.cat reads. Direct3D's are the nearest to them, for the engines that run a shader.
#pragma once

#include <string>
#include <vector>

#include "model/ir/system.hpp"

namespace shoal {

inline constexpr Tag buffer_class = Tag::Class0;
inline constexpr Tag shared_class = Tag::Class1;
inline constexpr Tag image_class = Tag::Class2;

/// Whether it is such a shader, and does not yet have a Hierarchy.
bool is_vulkan_shader(const System& system);

/// Nothing orders two invocations' accesses to it, as they are private, or as no fence names its
/// class. So it is given a class that no fence can name.
inline bool is_unordered(const Memory& memory) {
  return memory.tags.has(Tag::Class3) && memory.tags.has_any({Tag::Uav, Tag::Tgsm});
}

/// Whether the scope of an atomic leaves out some that can reach its memory.
inline bool is_narrow(Tags atomic, const Memory& memory) {
  return atomic.has(Tag::NonPrivate) &&
         !atomic.has_any({Tag::QueueFamilyScope, Tag::DeviceScope}) &&
         !(memory.per_group && atomic.has(Tag::WorkgroupScope));
}

/// Whether the Read of an atomic stands for a store, which has been lowered as an exchange. It must
/// not acquire what it finds, nor go on with a release sequence.
inline bool is_atomic_store(Tags read) {
  return read.has(Tag::Atomic) && read.has(Tag::Available) && !read.has(Tag::Visible);
}

/// For each memory, whether fences order a load before a later store though nothing is made
/// available or visible. They do if they name its class, and its accesses are not private.
std::vector<bool> memories_with_ordered_loads(const System& system);

/// Makes each memory of such a shader globally coherent, unordered or neither, by how far its loads
/// and stores are available and visible.
void settle_coherence(System& system);

/// A sentence for each way in which Direct3D's tags order more than Vulkan's do.
std::vector<std::string> limits_of_nearest_tags(const System& system);
/// Whether there is no such way, even for memory that has only atomics. Those cannot race, but the
/// values that they find depend on it.
bool are_nearest_tags_exact(const System& system);

/// The shader for vulkan.cat, in one queue family, with subgroups of this size.
System with_vulkan_tags_alone(System system, Word subgroup_size = 1);

}  // namespace shoal
