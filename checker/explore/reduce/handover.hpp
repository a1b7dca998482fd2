// Whether a flag or a lock orders the accesses on its two sides, as the tracker has it.
#pragma once

#include <vector>

#include "checker/exec/happens_before.hpp"

namespace shoal::explore {

/// One invocation accesses `data`, passes the `closing` fences and writes `flag`. Another reads
/// that write and passes the `opening` fences. Gives whether its access to `data` then happens
/// after.
inline bool hands_on(const exec::ModelProperties& model, const Memory& flag, const Memory& data,
                     const std::vector<Tags>& closing, const std::vector<Tags>& opening,
                     bool across_groups) {
  const exec::Population two(across_groups ? 2 : 1, across_groups ? 1 : 2);
  exec::HappensBefore order(two, model);
  const exec::Stamp access = order.stamp(0, exec::space_of(data));
  for (const Tags tags : closing) order.fence(0, tags);
  exec::Release release;
  order.release(0, exec::space_of(flag), true, release);
  order.acquire(1, exec::space_of(flag), release);
  for (const Tags tags : opening) order.fence(1, tags);
  return order.covers(order.view(1, data, 0), exec::space_of(data), access);
}

}  // namespace shoal::explore
