// How often each final state was seen.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "model/ir/value.hpp"

namespace shoal {

struct Histogram {
  /// A state here has a value for each name of the question, those of the filter too.
  std::map<std::vector<Value>, std::uint64_t> counts;
  /// Instances that did not end, as when a bounded spin ran out. They have no state.
  std::uint64_t abandoned = 0;

  void add(const Histogram& other) {
    for (const auto& [state, count] : other.counts) counts[state] += count;
    abandoned += other.abandoned;
  }
};

}  // namespace shoal
