#include "checker/axiomatic/encode/events.hpp"

#include <fmt/core.h>

#include "checker/support/budget.hpp"

namespace shoal::symbolic {

/// Each relation of the model takes room in proportion to the square of this.
constexpr std::size_t max_events = 1024;

void check_event_count(std::size_t count) {
  if (count > max_events)
    throw OutOfReach(fmt::format("the test has more than {} events", max_events));
}

EventId Events::add(Event event) {
  check_event_count(list.size() + 1);
  list.push_back(std::move(event));
  return static_cast<EventId>(list.size() - 1);
}

SiteId Events::site(const Site& site) {
  for (SiteId id = 0; id < sites.size(); ++id) {
    const Site& known = sites[id];
    if (known.place == site.place && known.memory == site.memory && known.group == site.group &&
        known.used == site.used) {
      return id;
    }
  }
  check_event_count(sites.size() + 1);
  sites.push_back(site);
  return static_cast<SiteId>(sites.size() - 1);
}

}  // namespace shoal::symbolic
