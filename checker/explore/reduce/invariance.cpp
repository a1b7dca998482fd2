#include "checker/explore/reduce/invariance.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "checker/explore/reduce/folds.hpp"

namespace shoal::explore {
namespace {

/// The words that some cells hold under each arrangement, in some order.
struct Multiset {
  std::vector<Word> words;
  bool is_exact = true;  // Otherwise the cells hold only some of them.
};

std::optional<Multiset> multiset_of(std::vector<Cell> cells, Names& names) {
  Multiset found;
  // By pool, and then by term: that term, and the draws that it occurs with. A pool's rows hold
  // names of earlier pools or of counters, so those are taken last, once all their names are there.
  using Families = std::map<std::uint64_t, std::pair<Cell, std::set<std::uint32_t>>>;
  std::map<std::pair<bool, std::uint32_t>, Families> pools;
  while (true) {
    for (const Cell cell : std::exchange(cells, {})) {
      if (cell.is_word()) {
        found.words.push_back(cell.word());
        continue;
      }
      const std::optional<Draw> draw = names.only_draw(cell);
      if (!draw || !names.pool(draw->pool).has_one_size) return std::nullopt;
      const Cell generic = names.generic(cell, *draw);
      auto& family = pools[{names.pool(draw->pool).sizes.empty(), draw->pool}][generic.key()];
      family.first = generic;
      if (!family.second.insert(draw->index).second) return std::nullopt;
    }
    if (pools.empty()) break;
    const auto last = pools.extract(std::prev(pools.end()));
    const std::uint32_t pool = last.key().second;
    for (const auto& [key, family] : last.mapped()) {
      const std::vector<Row>& rows = names.pool(pool).rows;
      found.is_exact &= family.second.size() == rows.size();
      for (const Row& row : rows) cells.push_back(names.with_row(family.first, {pool, none}, row));
    }
  }
  return found;
}

bool is_always_distinct(bool wanted, std::vector<Cell> cells, Names& names) {
  std::optional<Multiset> all = multiset_of(std::move(cells), names);
  if (!all) return false;
  std::sort(all->words.begin(), all->words.end());
  const bool repeats = std::adjacent_find(all->words.begin(), all->words.end()) != all->words.end();
  return wanted ? !repeats : repeats && all->is_exact;
}

}  // namespace

bool is_always(bool wanted, const Formula& formula, std::span<const Cell> finals, Names& names) {
  std::vector<Cell> sides;
  for (const Formula::Side& side : formula.sides) {
    const auto* name = std::get_if<NameId>(&side);
    sides.push_back(name != nullptr ? finals[name->index] : Cell(Value(std::get<Word>(side))));
  }
  switch (formula.kind) {
    case Formula::Kind::Not: return is_always(!wanted, formula.parts[0], finals, names);
    case Formula::Kind::Defined:
      return wanted ? names.is_total(sides[0]) : sides[0] == Cell(Value::undefined());
    case Formula::Kind::Distinct: return is_always_distinct(wanted, std::move(sides), names);
    case Formula::Kind::Compare: {
      const auto [primitive, swapped, negated] = plan(formula.comparison);
      const Cell answer =
          resolve(names, names.compute(primitive, sides[swapped ? 1 : 0], sides[swapped ? 0 : 1]));
      return answer == Cell(Value(wanted != negated ? all_ones : 0));
    }
    case Formula::Kind::All:
    case Formula::Kind::Some: break;
  }
  const auto agrees = [&](const Formula& part) { return is_always(wanted, part, finals, names); };
  return wanted == (formula.kind == Formula::Kind::All)
             ? std::all_of(formula.parts.begin(), formula.parts.end(), agrees)
             : std::any_of(formula.parts.begin(), formula.parts.end(), agrees);
}

}  // namespace shoal::explore
