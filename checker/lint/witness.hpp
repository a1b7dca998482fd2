// The fewest inputs that show a fault, by delta debugging (Zeller and Hildebrandt, TSE 2002).
#pragma once

#include <utility>
#include <vector>

#include "checker/lint/search.hpp"

namespace shoal::lint {

using Inputs = std::vector<std::pair<Location, Word>>;

Inputs sorted(const Words& words);

/// Makes inputs small, within one allowance of work for all of a shader's faults.
class Shrinker {
 public:
  explicit Shrinker(const Search& search) : search_(search) {}

  /// Words with which the fault shows if all others are 0. If it shows with nothing but zeros,
  /// those that have to be 0. Gives the sighting the fault as it shows then.
  Inputs shrink(Sighting& sighting);

 private:
  bool shows(Sighting& sighting, const Input& rest, const Inputs& inputs, Words* read = nullptr);
  Inputs fewest(Sighting& sighting, const Input& rest, Inputs inputs);

  const Search& search_;
  std::uint64_t steps_ = 0;
  std::vector<Inputs> shrunk_;  // One input often shows many faults.
};

}  // namespace shoal::lint
