// The dispatch to assume when nobody gives one, and how far a fault rests on that assumption.
#pragma once

#include "checker/lint/search.hpp"

namespace shoal::lint {

/// Several groups along each axis that the shader tells groups apart by, and one along the others.
Triple default_grid(const DispatchHints& hints, bool is_compute);

struct DispatchNeed {
  std::optional<Triple> grid{};  // None if one group shows the fault.
  bool avoidable = false;        // Some dispatch that the shader may be meant for is free of it.
};

/// Moves the sighting to the smallest dispatch that shows it.
DispatchNeed find_dispatch_need(const Search& search, Sighting& sighting,
                                bool address_depends_on_group);

}  // namespace shoal::lint
