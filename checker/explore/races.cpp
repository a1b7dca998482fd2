#include "checker/explore/races.hpp"

#include <algorithm>

namespace shoal::explore {
namespace {

using Log = std::vector<Races::Access>;

bool precedes(const Log& log, std::size_t a, std::size_t b, const exec::HappensBefore& ordering) {
  return a < b && (log[a].stamp.invocation == log[b].stamp.invocation ||
                   ordering.covers(log[b].view, SharedSpace, log[a].stamp));
}

std::set<std::size_t> racing_accesses(const Log& log, const exec::HappensBefore& ordering) {
  std::vector<std::size_t> stores;
  std::vector<std::size_t> atomics;
  for (std::size_t i = 0; i < log.size(); ++i) {
    if (log[i].writes) (log[i].read ? atomics : stores).push_back(i);
  }
  std::set<std::size_t> racing;
  for (const std::size_t store : stores) {
    for (const std::size_t atomic : atomics) {
      if (!precedes(log, std::min(store, atomic), std::max(store, atomic), ordering))
        racing.insert({store, atomic});
    }
  }
  return racing;
}

}  // namespace

Races::Verdict Races::judge(const exec::HappensBefore& ordering) const {
  Verdict verdict;
  for (const auto& entry : logs_) {
    const Log& log = entry.second;
    const std::set<std::size_t> racing = racing_accesses(log, ordering);
    if (racing.empty()) continue;
    verdict.words.push_back(entry.first);
    for (std::size_t i = 0; i < log.size(); ++i) {
      const auto comes_later = [&](std::size_t access) {
        return precedes(log, i, access, ordering);
      };
      if (log[i].read && !std::all_of(racing.begin(), racing.end(), comes_later))
        verdict.reads.emplace(log[i].stamp.invocation, *log[i].read);
    }
  }
  return verdict;
}

}  // namespace shoal::explore
