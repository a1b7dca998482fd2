#include "checker/explore/reduce/tickets.hpp"

#include <algorithm>

#include "checker/explore/reduce/folds.hpp"

namespace shoal::explore {

Cell Tickets::pin(Cell cell) {
  if (!names_.only_draw(cell)) cell = resolve(names_, cell);
  if (names_.has_names(cell)) pinned_.push_back(cell);
  return names_.representative(cell);
}

std::optional<Cell> Tickets::take(const Site& site, WordId word, Cell value) {
  const std::optional<Word> size = names_.offset_from(value, names_.probe(0));
  const auto is_circular = [&](Draw draw) {
    return draw.pool == 0 || (draw.pool < is_exchange_.size() && is_exchange_[draw.pool]);
  };
  if (!size) {
    const std::vector<Draw> draws = names_.draws_in(value);
    if (!names_.is_total(value) || std::any_of(draws.begin(), draws.end(), is_circular))
      return std::nullopt;
  }

  slots.plain(site, word);
  const auto known = pools_.find(word);
  if (known == pools_.end() || !names_.pool(known->second).is_open ||
      is_exchange_[known->second] == size.has_value()) {
    close(word);
    const Cell first = memory_.values[word] = resolve(names_, memory_.values[word]);
    if (!first.is_word()) return std::nullopt;
    const std::uint32_t id = pools_[word] = names_.add_pool({.site = site.step, .is_open = true});
    is_exchange_.resize(id + 1);
    is_exchange_[id] = !size;
    if (!size) names_.pool(id).rows.push_back({first});
  }

  // An exchange returns one row and leaves another, and the word ends with the one that nobody got.
  const std::uint32_t id = pools_.at(word);
  Pool& pool = names_.pool(id);
  const Cell before = memory_.values[word];
  SHOAL_ASSERT(!size || before.is_word());
  pool.rows.push_back({size ? before : value});
  const auto last = static_cast<std::uint32_t>(pool.rows.size() - 1);
  if (size) pool.sizes.push_back(*size);
  memory_.write_in_any_order(site, word,
                             size ? Value(before.word() + *size) : names_.name({id, last}), id);
  return names_.name({id, size ? last : last - 1});
}

void Tickets::close(WordId word) {
  if (const auto known = pools_.find(word); known != pools_.end()) names_.close(known->second);
}

void Tickets::store(const Site& site, WordId word, Cell index, Cell value) {
  close(word);
  slots.store(site, word, index, value);
}

void Tickets::plain(const Site& site, WordId word) {
  close(word);
  slots.plain(site, word);
}

void Tickets::finish() {
  if (!pools_.empty()) session_.reductions.insert("tickets");
  for (const auto& [word, pool] : pools_) names_.close(pool);
  slots.seal_all();
  for (const Cell cell : pinned_) {
    if (names_.has_names(resolve(names_, cell)))
      throw OutOfReach("a branch or a bound depends on a ticket");
  }
}

}  // namespace shoal::explore
