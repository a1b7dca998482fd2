#include "checker/explore/staleness.hpp"

#include <algorithm>

namespace shoal::explore {
namespace {

/// A load looks at no more than this many sightings, so that a run takes linear time.
constexpr std::size_t max_sightings = 256;

}  // namespace

Staleness::Staleness(const Plan& plan)
    : plan_(plan), fences_(plan.system.invocations.size()), global_fences_(plan.groups.size()) {}

void Staleness::fence(std::span<const std::uint32_t> invocations, Tags tags) {
  ++now_;
  for (const std::uint32_t invocation : invocations) {
    for (const Space space : spaces) {
      if (orders(tags, space)) fences_[invocation][space].push_back(now_);
    }
  }
  if (tags.has(Tag::UGlobal))
    global_fences_[plan_.system.invocations[invocations.front()].group].push_back(now_);
}

void Staleness::touch(WordId word, std::uint32_t invocation, const Written& before,
                      const std::optional<Written>& after) {
  std::vector<Version>& versions = versions_[word];
  if (versions.empty()) versions.push_back({before});
  if (after) versions.push_back({*after});
  versions.back().sightings.push_back({invocation, ++now_});
}

bool Staleness::reaches(const Sighting& sighting, std::uint32_t invocation, Space space) const {
  if (sighting.invocation == invocation) return true;
  const std::vector<Time>& theirs = fences_[sighting.invocation][space];
  const std::vector<Time>& ours = fences_[invocation][space];
  const auto sent = std::upper_bound(theirs.begin(), theirs.end(), sighting.time);
  if (sent == theirs.end() || ours.empty() || *sent > ours.back()) return false;

  const std::uint32_t from = plan_.system.invocations[sighting.invocation].group;
  const std::uint32_t to = plan_.system.invocations[invocation].group;
  if (from == to) return true;
  const auto left =
      std::lower_bound(global_fences_[from].begin(), global_fences_[from].end(), *sent);
  if (left == global_fences_[from].end()) return false;
  const auto arrived =
      std::lower_bound(global_fences_[to].begin(), global_fences_[to].end(), *left);
  return arrived != global_fences_[to].end() && *arrived <= ours.back();
}

std::size_t Staleness::slack(WordId word, std::uint32_t invocation, Space space) const {
  const auto found = versions_.find(word);
  if (found == versions_.end()) return 0;
  const std::vector<Version>& versions = found->second;
  std::size_t skipped = 0;
  for (std::size_t looked = 0; skipped + 1 < versions.size(); ++skipped) {
    const std::vector<Sighting>& sightings = versions[versions.size() - 1 - skipped].sightings;
    looked += sightings.size();
    const auto binds = [&](const Sighting& sighting) {
      return reaches(sighting, invocation, space);
    };
    if (looked > max_sightings || std::any_of(sightings.begin(), sightings.end(), binds)) break;
  }
  return skipped;
}

Written Staleness::load(WordId word, std::uint32_t invocation, std::size_t skipped) {
  std::vector<Version>& versions = versions_.at(word);
  Version& version = versions[versions.size() - 1 - skipped];
  version.sightings.push_back({invocation, ++now_});
  return version.written;
}

}  // namespace shoal::explore
