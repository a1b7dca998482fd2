// Which older writes a load may still return.
//
// Take the syncs to happen in the order of the run. A load must then see a write, or a later one,
// if its own invocation has touched that write; or if another has, and syncs in between carry that
// to it: one in each invocation within a group, with a _uglobal in each group between groups. Any
// other choice keeps every cycle that d3d11.cat forbids from closing, so the execution is allowed.
#pragma once

#include <array>
#include <unordered_map>
#include <vector>

#include "checker/explore/inputs.hpp"

namespace shoal::explore {

/// One write to a word, as a load sees it.
struct Written {
  Cell value;
  std::uint32_t group = none;  // Of the writer; none for the first value.
};

class Staleness {
 public:
  explicit Staleness(const Plan& plan);

  void fence(std::span<const std::uint32_t> invocations, Tags tags);
  /// `before` is what the word held, and `after` is set if the access changed that.
  void touch(WordId word, std::uint32_t invocation, const Written& before,
             const std::optional<Written>& after);

  /// How many of the latest writes a load may pass over.
  [[nodiscard]] std::size_t slack(WordId word, std::uint32_t invocation, Space space) const;
  /// Records a load that passes over this many, and gives what it reads.
  Written load(WordId word, std::uint32_t invocation, std::size_t skipped);

 private:
  using Time = std::uint64_t;

  struct Sighting {
    std::uint32_t invocation;
    Time time;
  };

  struct Version {
    Written written;
    std::vector<Sighting> sightings{};
  };

  [[nodiscard]] bool reaches(const Sighting& sighting, std::uint32_t invocation, Space space) const;

  const Plan& plan_;
  Time now_ = 0;
  std::vector<std::array<std::vector<Time>, 2>> fences_;  // For each invocation and space.
  std::vector<std::vector<Time>> global_fences_;          // For each group.
  std::unordered_map<WordId, std::vector<Version>> versions_;
};

}  // namespace shoal::explore
