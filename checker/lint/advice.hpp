// The words of a fix, in the language of the shader. A listing gets those of HLSL.
#pragma once

#include <string_view>

#include "model/ir/origin.hpp"

namespace shoal::lint {

struct Phrases {
  std::string_view shared_barrier;
  std::string_view buffer_barrier;
  std::string_view both_barriers;  // What to do to a barrier that fences the wrong memory.
  std::string_view any_barrier;
  std::string_view device_fence;  // These two are empty if the language has none.
  std::string_view coherent;
  std::string_view shared;
  std::string_view buffers;
  std::string_view an_atomic;
  std::string_view atomics;
  std::string_view atomic_flag;
  std::string_view group;
};

constexpr Phrases phrases_of(Language language) {
  if (language == Language::Glsl) {
    return {"barrier()",
            "memoryBarrierBuffer(), or memoryBarrierImage(), and then barrier()",
            "put groupMemoryBarrier() before it",
            "barrier()",
            "memoryBarrier()",
            "coherent",
            "shared",
            "buffers and images",
            "an atomic function",
            "atomic functions",
            "an atomic flag",
            "workgroup"};
  }
  if (language == Language::Wgsl) {
    return {"workgroupBarrier()",
            "storageBarrier()",
            "call both workgroupBarrier() and storageBarrier() there",
            "barrier",
            "",
            "",
            "workgroup",
            "storage memory",
            "an atomic<u32>",
            "atomics",
            "",
            "workgroup"};
  }
  return {"GroupMemoryBarrierWithGroupSync()",
          "DeviceMemoryBarrierWithGroupSync()",
          "make it AllMemoryBarrierWithGroupSync()",
          "...WithGroupSync()",
          "DeviceMemoryBarrier()",
          "globallycoherent",
          "groupshared",
          "UAVs",
          "an Interlocked function",
          "Interlocked functions",
          "an Interlocked flag",
          "group"};
}

}  // namespace shoal::lint
