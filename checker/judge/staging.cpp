#include "checker/judge/staging.hpp"

#include <algorithm>

namespace shoal::judging {

bool bound_tickets(Summary& summary, const SharedChain& chain) {
  const auto adds_one = [&](std::uint32_t id) {
    const Deed& deed = summary.deeds[id];
    const auto* parts = summary.ranges.match(deed.left, Primitive::Add);
    return parts != nullptr && (*parts)[0] == deed.found && (*parts)[1] == Form{1};
  };
  const auto count = static_cast<Word>(chain.deeds.size());
  if (!chain.first.is_word() || chain.first.word > all_ones - count ||
      !std::all_of(chain.deeds.begin(), chain.deeds.end(), adds_one))
    return false;
  for (const std::uint32_t id : chain.deeds)
    summary.ranges.narrow(summary.deeds[id].found,
                          {chain.first.word, chain.first.word + count - 1});
  return true;
}

std::optional<std::vector<Word>> add_pool(Summary& summary, const SharedChain& chain,
                                          std::span<const StagedStore> stores) {
  if (stores.size() != chain.deeds.size() || !bound_tickets(summary, chain)) return std::nullopt;
  Ranges& ranges = summary.ranges;
  const Affine first = ranges.affine(stores.front().index);
  Pool pool{chain.first.word, {}, {}};
  std::vector<Word> places;
  for (std::size_t i = 0; i < stores.size(); ++i) {
    const Deed& ticket = summary.deeds[chain.deeds[i]];
    const Affine own = ranges.affine(stores[i].index);
    if (own.core != ticket.found || own.scale != first.scale || own.offset != first.offset ||
        !stores[i].value.is_word() || !ranges.is_sure(stores[i].happens) ||
        !ranges.is_sure(ticket.writes))
      return std::nullopt;
    pool.records.emplace_back(stores[i].value.word, chain.deeds[i]);
    places.push_back(first.scale * (pool.first_ticket + static_cast<Word>(i)) + first.offset);
  }
  std::sort(pool.records.begin(), pool.records.end());
  for (std::size_t i = 0; i < stores.size(); ++i) {
    pool.places.push_back(ranges.unknown());
    ranges.narrow(pool.places.back(), {pool.records.front().first, pool.records.back().first});
  }
  summary.pools.push_back(std::move(pool));
  return places;
}

}  // namespace shoal::judging
