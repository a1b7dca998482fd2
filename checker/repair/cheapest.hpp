// The cheapest choice that works. A choice that fails is grown until it only just fails; what is
// left over is a set of which every fix needs something. The cheapest choice that takes from each
// such set is tried next, and the first that works is the cheapest of all. This is the implicit
// hitting set method (Davies and Bacchus, CP 2011).
#pragma once

#include <functional>

#include "checker/repair/menu.hpp"

namespace shoal::repair {

struct Search {
  const Menu& menu;
  std::function<bool(const Choice&)> works;
  std::function<bool()> is_time_up;
};

struct Found {
  Choice choice;
  bool is_cheapest;  // Otherwise the time ran out first.
};

/// `start` must work.
Found find_cheapest(const Search& search, Choice start);

}  // namespace shoal::repair
