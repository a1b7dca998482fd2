// Which accesses are to the same word, and the events that follow from that: an initial write for
// each word in use, and one write to each such word for each havoc.
#pragma once

#include <vector>

#include "checker/axiomatic/encode/events.hpp"

namespace shoal::symbolic {

class Words {
 public:
  /// Adds those events. Without `with_faults`, a havoc only sets Problem::fault.
  Words(bool with_faults, Problem& problem, Events& events);

  /// Means something only where both sites are used.
  [[nodiscard]] Lit same(SiteId a, SiteId b) const { return same_[a * sites_ + b]; }

 private:
  void compare_sites(Problem& problem, const std::vector<Site>& sites);
  void add_initial_write(SiteId id, Problem& problem, Events& events) const;

  std::size_t sites_;
  std::vector<Lit> same_;
};

/// How many events the havocs would become.
std::size_t count_havoc_events(const Events& events);

}  // namespace shoal::symbolic
