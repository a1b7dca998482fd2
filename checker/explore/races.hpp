// The stores that race with atomics on shared memory in one run (7.14.2), and what that poisons.
//
// A race also poisons reads that the run has already made. So the run is made again with those
// reads undefined, until it poisons just the reads that it took to be poisoned.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "checker/explore/inputs.hpp"

namespace shoal::explore {

/// An invocation, and how many reads it had made before.
using ReadId = std::pair<std::uint32_t, std::uint32_t>;

class Races {
 public:
  struct Access {
    exec::Stamp stamp;
    exec::Clock view;
    std::optional<std::uint32_t> read;  // Its number, if it reads.
    bool writes;
  };

  struct Verdict {
    std::vector<WordId> words;
    std::set<ReadId> reads;
  };

  void add(WordId word, const Access& access) { logs_[word].push_back(access); }
  [[nodiscard]] Verdict judge(const exec::HappensBefore& ordering) const;

 private:
  std::map<WordId, std::vector<Access>> logs_;
};

}  // namespace shoal::explore
