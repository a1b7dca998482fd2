#include "checker/explore/reduce/names.hpp"

#include <algorithm>
#include <numeric>

#include "model/support/invariant.hpp"

namespace shoal::explore {
namespace {

using term::Term;
using term::TermId;

/// The labels below this are those of arbitrary values.
constexpr std::uint32_t first_label = 1U << 31;

/// To try every row for more draws than this would take too long.
constexpr std::size_t max_draws_tried = 2;

}  // namespace

Names::Names(const System& system, term::Terms& terms, std::function<void(std::uint64_t)> spend)
    : system_(system),
      terms_(terms),
      inputs_(system, terms, std::nullopt),
      spend_(std::move(spend)) {
  pools_.front().is_open = true;  // Nothing is known of a probe.
}

std::uint32_t Names::add_pool(Pool pool) {
  pools_.push_back(std::move(pool));
  return static_cast<std::uint32_t>(pools_.size() - 1);
}

void Names::close(std::uint32_t id) {
  Pool& pool = pools_[id];
  if (!std::exchange(pool.is_open, false)) return;
  std::int64_t sum = 0;
  std::int64_t extent = 0;
  for (std::uint32_t draw = 0; draw < pool.sizes.size(); ++draw) {
    const std::int64_t size = static_cast<std::int32_t>(pool.sizes[draw]);
    pool.unit = std::gcd(pool.unit, size);
    sum += size;
    extent += std::abs(size);
    pool.has_one_size &= pool.sizes[draw] == pool.sizes.front();
    first_of_size_.try_emplace({id, pool.sizes[draw]}, draw);
  }
  if (std::abs(sum) != extent || extent > sign_bit) pool.unit = 0;
  if (sum < 0) pool.unit = -pool.unit;
  if (pool.unit != 0) pool.units = static_cast<std::uint64_t>(sum / pool.unit);
}

Cell Names::name(Draw draw, std::uint32_t field) {
  const std::uint64_t hash = digest({draw.pool, draw.index, field});
  std::optional<std::uint32_t> label = labels_.find(hash, [&](std::uint32_t id) {
    return symbols_[id].draw == draw && symbols_[id].field == field;
  });
  if (!label) {
    label = static_cast<std::uint32_t>(symbols_.size());
    labels_.add(hash, *label);
    symbols_.push_back({draw, field});
  }
  return Cell::of(terms_.arbitrary(first_label + *label), terms_);
}

const Names::Symbol* Names::symbol_of(const Term& term) const {
  const bool is_name = term.kind == Term::Kind::Arbitrary && term.detail >= first_label;
  return is_name ? &symbols_[term.detail - first_label] : nullptr;
}

const Names::Facts& Names::facts_of(Cell cell) {
  for (auto id = static_cast<TermId>(facts_.size()); id <= cell.word(); ++id) {
    const Term& term = terms_[id];
    Facts facts;
    if (const std::optional<Value> value = terms_.value_of(id)) {
      facts.is_total = facts.has_only_probes = value->defined();
    } else if (const Symbol* symbol = symbol_of(term)) {
      facts = {symbol->draw, 1, true, symbol->draw.index == none, symbol->draw.pool == 0};
      facts.has_only_probes = facts.has_probe;
    } else if (term.kind == Term::Kind::Arbitrary) {
      facts.has_only_probes = false;
    } else {
      facts.has_only_probes = term.kind == Term::Kind::Compute;
      facts.is_total =
          term.kind == Term::Kind::Compute || system_.memories[term.detail].rest.defined();
      for (const TermId operand : term.operands) {
        const Facts& part = facts_[operand];
        facts.is_total &= part.is_total;
        facts.is_unnumbered |= part.is_unnumbered;
        facts.has_probe |= part.has_probe;
        facts.has_only_probes &= part.has_only_probes;
        if (part.draws == 0) continue;
        facts.draws =
            facts.draws == 0 || (facts.draws == 1 && facts.draw == part.draw) ? part.draws : 2;
        facts.draw = part.draw;
      }
    }
    facts_.push_back(facts);
  }
  return facts_[cell.word()];
}

std::optional<Draw> Names::only_draw(Cell cell) {
  return cell.is_term() && facts_of(cell).draws == 1 ? std::optional(facts_of(cell).draw)
                                                     : std::nullopt;
}

std::vector<Draw> Names::draws_in(Cell cell) {
  if (const std::optional<Draw> draw = only_draw(cell)) return {*draw};
  std::vector<Draw> draws;
  substitute(cell,
             [&](const Symbol& symbol) { return draws.push_back(symbol.draw), std::nullopt; });
  std::sort(draws.begin(), draws.end());
  draws.erase(std::unique(draws.begin(), draws.end()), draws.end());
  return draws;
}

Cell Names::compute(Primitive primitive, Cell a, Cell b, Cell c) {
  if (a == b && a.is_term() && is_total(a)) {
    if (primitive == Primitive::Equal) return Value(all_ones);
    if (primitive == Primitive::Subtract || primitive == Primitive::Xor) return Value(0);
  }
  return inputs_.compute(primitive, a, b, c);
}

std::optional<std::pair<Primitive, std::array<Cell, 3>>> Names::parts_of(Cell cell) const {
  if (!cell.is_term() || terms_[cell.word()].kind != Term::Kind::Compute) return std::nullopt;
  const Term& term = terms_[cell.word()];
  const auto [a, b, c] = term.operands;
  return std::pair(term.primitive,
                   std::array{Cell::of(a, terms_), Cell::of(b, terms_), Cell::of(c, terms_)});
}

std::optional<Word> Names::offset_from(Cell cell, Cell base) const {
  Word offset = 0;
  while (cell != base) {
    const auto parts = parts_of(cell);
    if (!parts) return std::nullopt;
    auto [a, b, unused] = parts->second;
    if (parts->first == Primitive::Add && a.is_word()) std::swap(a, b);
    if (!b.is_word() || (parts->first != Primitive::Add && parts->first != Primitive::Subtract))
      return std::nullopt;
    offset += parts->first == Primitive::Add ? b.word() : 0 - b.word();
    cell = a;
  }
  return offset;
}

// A sum over many draws is a deep term, so this keeps a stack of its own.
Cell Names::substitute(Cell cell, const std::function<std::optional<Cell>(const Symbol&)>& image,
                       bool Facts::*only) {
  if (!has_names(cell)) return cell;
  const auto is_kept = [&](TermId id) {
    return facts_[id].draws == 0 || (only != nullptr && !(facts_[id].*only));
  };
  if (is_kept(cell.word())) return cell;
  const std::uint64_t number = ++substitutions_;
  if (images_.size() <= cell.word()) images_.resize(terms_.size());
  const auto is_done = [&](TermId id) { return is_kept(id) || images_[id].first == number; };
  const auto image_of = [&](TermId id) {
    return is_kept(id) ? Cell::of(id, terms_) : images_[id].second;
  };
  std::uint64_t work = 0;
  for (std::vector<TermId> pending{cell.word()}; !pending.empty(); ++work) {
    const TermId id = pending.back();
    const Term term = terms_[id];
    const auto* const missing =
        std::find_if_not(term.operands.begin(), term.operands.end(), is_done);
    if (missing != term.operands.end()) {
      pending.push_back(*missing);
      continue;
    }
    pending.pop_back();
    const auto [a, b, c] = term.operands;
    Cell result;
    if (const Symbol* symbol = symbol_of(term)) {
      result = image(Symbol(*symbol)).value_or(Cell::of(id, terms_));
    } else if (term.kind == Term::Kind::Compute) {
      result = compute(term.primitive, image_of(a), image_of(b), image_of(c));
    } else {
      result = inputs_.initial(term.detail, image_of(a));
    }
    images_[id] = {number, result};
  }
  spend_(4 * work);
  return images_[cell.word()].second;
}

Cell Names::with_row(Cell cell, Draw draw, const Row& row) {
  return substitute(
      cell,
      [&](const Symbol& symbol) {
        return symbol.draw == draw ? std::optional(row[symbol.field]) : std::nullopt;
      },
      draw.pool == 0 ? &Facts::has_probe : nullptr);
}

Cell Names::with_draw(Cell cell, Draw from, std::uint32_t index) {
  return substitute(
      cell,
      [&](const Symbol& symbol) {
        return symbol.draw == from ? std::optional(name({from.pool, index}, symbol.field))
                                   : std::nullopt;
      },
      from.index == none ? &Facts::is_unnumbered : nullptr);
}

Cell Names::representative(Cell cell) {
  while (has_names(cell)) {
    cell = substitute(cell, [&](const Symbol& symbol) {
      SHOAL_ASSERT(symbol.draw.pool != 0 && symbol.draw.index != none);
      return pools_[symbol.draw.pool].rows[symbol.draw.index][symbol.field];
    });
  }
  return cell;
}

std::optional<Cell> Names::uniform(Cell cell) {
  if (!has_names(cell)) return cell;
  std::vector<Draw> draws = draws_in(cell);
  const auto is_open = [&](Draw draw) { return pools_[draw.pool].is_open; };
  if (draws.size() > max_draws_tried || std::any_of(draws.begin(), draws.end(), is_open))
    return std::nullopt;

  // Draws that have the same rows open to them give the same answer.
  for (Draw& draw : draws) {
    if (draws.size() > 1 && draws.front().pool == draws.back().pool) break;
    const Pool& pool = pools_[draw.pool];
    const std::uint32_t first =
        pool.has_one_size ? 0 : first_of_size_.at({draw.pool, pool.sizes[draw.index]});
    cell = with_draw(cell, draw, first);
    draw.index = first;
  }
  if (const auto known = uniform_.find(cell.key()); known != uniform_.end()) return known->second;
  const std::optional<Cell> result = uniform_over(cell, draws.front());
  return uniform_[cell.key()] = result;
}

std::optional<Cell> Names::uniform_over(Cell cell, Draw draw) {
  const Pool& pool = pools_[draw.pool];
  if (!pool.has_one_size && pool.unit == 0) return std::nullopt;
  const std::uint64_t count =
      pool.has_one_size ? pool.rows.size() : pool.units - pool.units_of(draw.index) + 1;
  std::optional<Cell> common;
  Row ticket(1);
  for (std::uint64_t i = 0; i < count; ++i) {
    if (!pool.has_one_size)
      ticket[0] =
          Value(pool.rows[0][0].word() + static_cast<Word>(i) * static_cast<Word>(pool.unit));
    const std::optional<Cell> one =
        uniform(with_row(cell, draw, pool.has_one_size ? pool.rows[i] : ticket));
    if (!one || (common && *common != *one)) return std::nullopt;
    common = one;
  }
  return common;
}

}  // namespace shoal::explore
