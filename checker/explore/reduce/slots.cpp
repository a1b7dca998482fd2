#include "checker/explore/reduce/slots.hpp"

#include <algorithm>
#include <numeric>

namespace shoal::explore {
namespace {

void require_slot(bool condition) {
  if (!condition) throw OutOfReach("an address holds a ticket, but does not just pick a slot");
}

}  // namespace

Slots::Owner& Slots::owner_of(WordId word) {
  if (owners_.size() <= word) owners_.resize(memory_.shadow.words());
  return owners_[word];
}

// With two tickets in an address, one picks a range from a view's counter and the other a place in
// it.
Draw Slots::outer_draw(Cell index) {
  const std::vector<Draw> draws = names_.draws_in(index);
  require_slot(draws.size() == 1 || (draws.size() == 2 && draws[0].pool != draws[1].pool));
  for (const Draw draw : draws) require_slot(!names_.pool(draw.pool).sizes.empty());
  const auto is_shared = [&](Draw draw) {
    return session_.plan.on_shared_memory[names_.pool(draw.pool).site];
  };
  return is_shared(draws.front()) ? draws.back() : draws.front();
}

/// With another ticket it would be any word of the region, so it conflicts with each access there
/// that no ticket of its pool steers.
void Slots::note_in_region(const Site& site, WordId word, std::uint32_t pool) {
  const auto key = regions_.keys.find(memory_.shadow[word].address.hash());
  if (key != regions_.keys.end())
    memory_.record(site, memory_.word_at(key->second), exec::AccessKind::Store, pool);
}

void Slots::store(const Site& site, WordId word, Cell index, Cell value) {
  const Address address = memory_.shadow[word].address;
  const std::uint32_t pool = outer_draw(index).pool;
  note_in_region(site, word, pool);

  const auto [entry, is_new] =
      open_.try_emplace({pool, address.memory, address.group}, all_.size());
  const std::uint32_t region = entry->second;
  if (is_new) all_.push_back({pool});
  if (const Owner before = owner_of(word); before.region == none || before.index != index) {
    require_slot(before.region != region);
    if (before.region != none) seal(before.region);
    owners_[word] = {region, index, before.is_used_plainly};
    all_[region].words.push_back(word);
  }
  memory_.store(site, word, value);
}

void Slots::load(const Site& site, WordId word, Cell index) {
  require_slot(word < owners_.size() && owners_[word].region != none &&
               owners_[word].index == index);
  note_in_region(site, word, all_[owners_[word].region].pool);
}

void Slots::plain(const Site& site, WordId word) {
  owner_of(word).is_used_plainly = true;
  if (owners_[word].region != none) seal(owners_[word].region);
  if (regions_.keys.empty()) return;
  const auto key = regions_.keys.find(memory_.shadow[word].address.hash());
  if (key != regions_.keys.end())
    memory_.record(site, memory_.word_at(key->second), exec::AccessKind::Load, 0);
}

/// It also checks that the address grows by that much for each unit, whatever its other names are.
std::int64_t Slots::period_of(Cell index, Draw draw) {
  const Pool& pool = names_.pool(draw.pool);
  const Cell first = pool.rows[0][0];
  const auto at = [&](Word ticket) {
    return Inputs::concrete(names_.representative(names_.with_row(index, draw, {Value(ticket)})))
        .word();
  };
  const Word period = at(first.word() + static_cast<Word>(pool.unit)) - at(first.word());
  const Cell ticket = names_.name(draw);
  const Cell distance = pool.unit > 0 ? names_.compute(Primitive::Subtract, ticket, first)
                                      : names_.compute(Primitive::Subtract, first, ticket);
  const Cell units =
      names_.compute(Primitive::Divide, distance, Value(static_cast<Word>(std::abs(pool.unit))));
  Cell rest = names_.compute(Primitive::Subtract, index,
                             names_.compute(Primitive::Multiply, units, Value(period)));
  rest = names_.compute(Primitive::Equal, rest, names_.with_row(index, draw, {first}));
  require_slot(period != 0 && names_.uniform(rest) == Cell(Value(all_ones)));
  return static_cast<std::int32_t>(period);
}

Slots::Tiling Slots::tile(std::uint32_t id, const std::vector<std::pair<Draw, WordId>>& words) {
  const Pool& pool = names_.pool(id);
  require_slot(pool.unit != 0);
  Tiling tiling;
  const Draw some = words.front().first;
  if (pool.units_of(some.index) == pool.units) {  // The others have no slots to swap with it.
    for (const auto& [draw, word] : words) require_slot(draw == some);
    return tiling;
  }

  std::vector<std::vector<std::pair<Field, WordId>>> by_draw(pool.rows.size());
  for (const auto& [draw, word] : words) {
    const std::int64_t period = period_of(owners_[word].index, draw);
    require_slot(tiling.period == 0 || tiling.period == period);
    tiling.period = period;
    const std::int64_t start =
        static_cast<std::int32_t>(pool.rows[draw.index][0].word() - pool.rows[0][0].word()) /
        pool.unit;
    const Place<Word>& place = memory_.shadow[word].address.place;
    by_draw[draw.index].push_back(
        {{(place[0] - start * period) * (period < 0 ? -1 : 1), place[1], place[2]}, word});
  }

  // Each unit of each draw must have the same fields.
  std::vector<Field> fields;
  for (std::uint32_t draw = 0; draw < by_draw.size(); ++draw) {
    auto& own = by_draw[draw];
    std::sort(own.begin(), own.end());
    const std::uint64_t units = pool.units_of(draw);
    for (std::size_t i = 0; tiling.records.empty() && units != 0 && i < own.size() / units; ++i)
      fields.push_back(own[i].first);
    require_slot(own.size() == units * fields.size());
    for (std::size_t i = 0; i < own.size(); ++i) {
      Field wanted = fields[i % fields.size()];
      std::get<0>(wanted) += static_cast<std::int64_t>(i / fields.size()) * std::abs(tiling.period);
      require_slot(own[i].first == wanted);
      if (i % fields.size() == 0) tiling.records.emplace_back();
      tiling.records.back().push_back(own[i].second);
    }
    require_slot(units == 0 || !own.empty());
  }
  return tiling;
}

void Slots::seal(std::uint32_t id) {
  const std::uint32_t pool = all_[id].pool;
  const std::vector<WordId> words = std::exchange(all_[id].words, {});
  const Address first = memory_.shadow[words.front()].address;
  open_.erase({pool, first.memory, first.group});

  std::vector<std::pair<Draw, WordId>> outer;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<std::pair<Draw, WordId>>> inner;
  for (const WordId word : words) {
    outer.emplace_back(outer_draw(owners_[word].index), word);
    for (const Draw draw : names_.draws_in(owners_[word].index)) {
      names_.close(draw.pool);
      if (draw.pool != pool) inner[{draw.pool, outer.back().first.index}].emplace_back(draw, word);
    }
  }
  Tiling tiling = tile(pool, outer);
  for (const auto& [key, part] : inner)
    tiling.period = std::gcd(tiling.period, tile(key.first, part).period);

  const std::uint32_t site = names_.pool(pool).site;
  if (inner.empty()) {
    rename(tiling.records, site);
  } else if (tiling.period != 0) {
    // Words move only by multiples of the periods, but records need not stay together.
    std::map<Field, std::vector<std::vector<WordId>>> columns;
    for (const WordId word : words) {
      const Place<Word>& place = memory_.shadow[word].address.place;
      columns[{place[0] % tiling.period, place[1], place[2]}].push_back({word});
    }
    for (const auto& [field, records] : columns) rename(records, site);
  }
  for (const WordId word : words) owners_[word].region = none;
  learn_key(words);
}

void Slots::rename(const std::vector<std::vector<WordId>>& records, std::uint32_t site) {
  const std::uint32_t id = names_.add_pool({.site = site});
  for (std::uint32_t slot = 0; slot < records.size(); ++slot) {
    Row row;
    for (std::uint32_t field = 0; field < records[slot].size(); ++field) {
      row.push_back(
          std::exchange(memory_.values[records[slot][field]], names_.name({id, slot}, field)));
      require_slot(names_.is_total(row.back()));
    }
    names_.pool(id).rows.push_back(std::move(row));
  }
}

void Slots::learn_key(const std::vector<WordId>& words) {
  const auto place_of = [&](WordId word) { return memory_.shadow[word].address.place; };
  Address key =
      memory_
          .shadow[*std::min_element(words.begin(), words.end(),
                                    [&](WordId a, WordId b) { return place_of(a) < place_of(b); })]
          .address;
  key.place[2] = all_ones;  // No real word has this.
  for (const WordId word : words) {
    const auto [known, is_new] =
        regions_.keys.try_emplace(memory_.shadow[word].address.hash(), key);
    require_slot(known->second == key);
    if (is_new) newly_keyed_.push_back(word);
    // A second region on one word must be ordered with the first, too.
    if (!is_new) owners_[word].is_used_plainly = true;
  }
}

void Slots::seal_all() {
  while (!open_.empty()) seal(open_.begin()->second);
  regions_.needs_another_run =
      std::any_of(newly_keyed_.begin(), newly_keyed_.end(),
                  [&](WordId word) { return owners_[word].is_used_plainly; });
}

}  // namespace shoal::explore
