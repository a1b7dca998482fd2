// Compiles a Vulkan test for `sim` and `cpu`, which know no scopes. It is the usual mapping of
// C11's release and acquire to fences, with every scope widened to the device:
//
//     any access                  a relaxed atomic
//     release, acquire            a full fence before it, or after it
//     any barrier                 a full fence
//     control barrier, `ssw`      also a spin on the counters of those that it waits for
//
// Each edge of Vulkan's happens-before between two invocations then has a fence at both ends, and
// the accesses to one word are sequentially consistent, so every run is an allowed execution.
#pragma once

#include "model/ir/system.hpp"

namespace shoal {

/// `system` has a Hierarchy, and a routine for each invocation. Without `keeps_syncs`, all fences
/// and control barriers are left out, as a faulty driver might. Throws DeviceError.
System flatten_scopes(System system, bool keeps_syncs = true);

}  // namespace shoal
