// Vulkan's scopes and memory semantics. Each access and fence gets the tags that vulkan.cat reads.
// Fences also get the nearest options of a Direct3D sync, which the engines that run a shader
// follow: a release or an acquire on an atomic is a fence beside it.
#pragma once

#include "model/kernel/builder.hpp"

namespace shoal::shading {

enum class Scope : std::uint8_t { Invocation, Subgroup, Workgroup, QueueFamily, Device };

struct Semantics {
  Scope scope = Scope::Device;
  bool acquires = false;
  bool releases = false;
  bool makes_available = false;
  bool makes_visible = false;
  bool buffers = false;
  bool shared = false;
  bool images = false;

  [[nodiscard]] bool orders() const {
    return (acquires || releases) && (buffers || shared || images) && scope != Scope::Invocation;
  }
};

/// Of accesses that are available and visible at a scope. A load or a store takes its half.
Tags coherent_at(Scope scope);
/// An atomic load does not write, and an atomic store does not read.
Tags atomic_tags(const Semantics& semantics, bool reads, bool writes);

void memory_barrier(kernel::Builder& out, const Semantics& semantics);
/// One of a subgroup is a fence, which only `with_vulkan_tags_alone` makes a barrier.
void control_barrier(kernel::Builder& out, Scope execution, const Semantics& semantics);
/// These two stand round an atomic.
void release_before_atomic(kernel::Builder& out, const Semantics& semantics);
void acquire_after_atomic(kernel::Builder& out, const Semantics& semantics);

}  // namespace shoal::shading
