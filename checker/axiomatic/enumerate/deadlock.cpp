#include "checker/axiomatic/enumerate/deadlock.hpp"

#include <algorithm>

namespace shoal::enumerate {

bool reads_wait_for_each_other(const symbolic::Problem& problem, const Assignment& assignment) {
  using symbolic::Reader;
  if (problem.values_may_cycle) return false;
  const std::vector<Reader>& readers = problem.readers;
  std::vector<bool> waits(readers.size());
  for (std::size_t i = 0; i < readers.size(); ++i) waits[i] = assignment.holds(readers[i].happens);

  const auto is_no_way_out = [&](const Reader::Source& source) {
    const std::vector<symbolic::Cause>& causes = problem.causes[source.write];
    return assignment.holds(~source.taken) ||
           std::any_of(causes.begin(), causes.end(), [&](symbolic::Cause cause) {
             return waits[cause.reader] && assignment.holds(cause.when);
           });
  };
  for (bool shrank = true; shrank;) {
    shrank = false;
    for (std::size_t i = 0; i < readers.size(); ++i) {
      if (waits[i] &&
          !std::all_of(readers[i].sources.begin(), readers[i].sources.end(), is_no_way_out)) {
        waits[i] = false;
        shrank = true;
      }
    }
  }
  return std::find(waits.begin(), waits.end(), true) != waits.end();
}

}  // namespace shoal::enumerate
