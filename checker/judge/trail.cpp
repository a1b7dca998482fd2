#include "checker/judge/trail.hpp"

#include <fmt/core.h>

#include <numeric>

namespace shoal::judging {
namespace {

/// Those that replace a value more often than anything supplies it.
Ruling find_shortage(std::span<const Hop> hops, Word first, std::optional<Word> last,
                     const WordNamer& name) {
  std::vector<Word> supplies = {first};
  for (const Hop& hop : hops) {
    if (hop.left != hop.found) supplies.push_back(hop.left);
  }
  if (!std::is_sorted(supplies.begin(), supplies.end()))
    std::sort(supplies.begin(), supplies.end());
  Ruling ruling;
  std::vector<std::uint32_t> takers;
  auto supply = supplies.begin();
  std::vector<Word> spare;
  for (auto hop = hops.begin(); hop != hops.end();) {
    const Word value = hop->found;
    for (takers.clear(); hop != hops.end() && hop->found == value; ++hop) {
      if (hop->left != value) takers.push_back(hop->invocation);
    }
    while (supply != supplies.end() && *supply < value) spare.push_back(*supply++);
    std::size_t supplied = 0;
    for (; supplied < takers.size() && supply != supplies.end() && *supply == value; ++supply)
      ++supplied;
    if (supplied == takers.size()) continue;
    if (ruling.invocations.empty()) {
      ruling = {
          Ruling::Kind::Forbidden,
          supplied == 0
              ? fmt::format("an atomic found {} in {}, which none left there", value, name())
              : fmt::format("{} atomics replaced {} in {}, which was there only {} time{}",
                            takers.size(), value, name(), supplied, supplied == 1 ? "" : "s")};
    }
    ruling.invocations.insert(ruling.invocations.end(), takers.begin(), takers.end());
  }
  spare.insert(spare.end(), supply, supplies.end());
  if (ruling.kind == Ruling::Kind::Forbidden || !last || *last == spare.front()) return ruling;
  return {Ruling::Kind::Forbidden, fmt::format("{} is {}, but the atomics' results leave it {}",
                                               name(), *last, spare.front())};
}

}  // namespace

Trail find_trail(std::span<Hop> hops, Word first, std::optional<Word> last, const WordNamer& name) {
  const auto by_value = [](const Hop& a, const Hop& b) {
    return a.found != b.found ? a.found < b.found : a.invocation < b.invocation;
  };
  if (!std::is_sorted(hops.begin(), hops.end(), by_value))
    std::sort(hops.begin(), hops.end(), by_value);
  Ruling ruling = find_shortage(hops, first, last, name);
  if (ruling.kind == Ruling::Kind::Forbidden) return {ruling};

  // At the first hop from each value: the next that is not yet used.
  std::vector<std::uint32_t> unused(hops.size() + 1);
  std::iota(unused.begin(), unused.end(), 0);
  std::vector<bool> is_used(hops.size());
  std::vector<std::uint32_t> path;
  Word end = first;
  while (true) {
    const Word value = path.empty() ? first : hops[path.back()].left;
    // With a counter, it is the hop after the last.
    auto from = hops.begin() + (path.empty() ? 0 : path.back() + 1);
    if (!path.empty() && path.back() > 1 && from[-2].found == value) from -= 2;  // Or before it.
    if (path.empty() || from == hops.end() || from->found != value || from[-1].found == value) {
      from = std::partition_point(hops.begin(), hops.end(),
                                  [&](const Hop& hop) { return hop.found < value; });
    }
    if (from != hops.end() && from->found == value) {
      std::uint32_t& next = unused[static_cast<std::size_t>(from - hops.begin())];
      if (next < hops.size() && hops[next].found == value) {
        is_used[next] = true;
        path.push_back(next++);
        continue;
      }
    }
    if (path.empty()) break;
    if (ruling.invocations.empty()) end = value;
    ruling.invocations.push_back(hops[path.back()].invocation);
    path.pop_back();
  }
  std::reverse(ruling.invocations.begin(), ruling.invocations.end());
  if (ruling.invocations.size() == hops.size()) return {std::move(ruling), end};

  ruling = {Ruling::Kind::Forbidden};
  for (std::size_t i = 0; i < hops.size(); ++i) {
    if (is_used[i]) continue;
    if (ruling.invocations.empty())
      ruling.reason =
          fmt::format("an atomic found {} in {}, which no order reaches", hops[i].found, name());
    ruling.invocations.push_back(hops[i].invocation);
  }
  return {ruling};
}

}  // namespace shoal::judging
