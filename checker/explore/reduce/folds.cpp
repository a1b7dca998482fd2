#include "checker/explore/reduce/folds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <map>

namespace shoal::explore {
namespace {

constexpr std::size_t max_leaves = std::size_t{1} << 22;
constexpr int max_fold_depth = 32;
constexpr int max_test_depth = 6;

/// An operation that is associative and commutative. A comparison stands for a minimum or a
/// maximum.
struct Fold {
  Primitive primitive;
  bool is_maximum = false;
  /// For Select: any other choice of one operand, as its test on probes 0 and 1. It need not
  /// commute, as long as one leaf wins against each.
  Cell test{};

  bool operator==(const Fold&) const = default;
};

struct Leaf {
  Cell cell;
  bool is_negated = false;
};

struct Split {
  Fold fold;
  Leaf left;
  Leaf right;
};

std::optional<Split> split_extreme(const Names& names, std::array<Cell, 3> operands) {
  auto [test, if_so, if_not] = operands;
  auto parts = names.parts_of(test);
  if (parts && parts->first == Primitive::Xor && parts->second[1] == Cell(Value(all_ones))) {
    parts = names.parts_of(parts->second[0]);
    std::swap(if_so, if_not);
  }
  if (!parts || (parts->first != Primitive::Less && parts->first != Primitive::LessSigned))
    return std::nullopt;
  const auto [low, high, unused] = parts->second;
  if (!(if_so == low && if_not == high) && !(if_so == high && if_not == low)) return std::nullopt;
  return Split{{parts->first, if_so == high}, {low}, {high}};
}

/// A small term, with the probes in place of two of its parts. It must have no other names.
std::optional<Cell> on_probes(Names& names, Cell cell, Cell first, Cell second, int depth = 0) {
  if (cell == first || cell == second) return names.probe(cell == first ? 0 : 1);
  if (!names.has_names(cell)) return cell;
  auto parts = names.parts_of(cell);
  if (!parts || depth == max_test_depth) return std::nullopt;
  for (Cell& operand : parts->second) {
    const std::optional<Cell> made = on_probes(names, operand, first, second, depth + 1);
    if (!made) return std::nullopt;
    operand = *made;
  }
  return names.compute(parts->first, parts->second[0], parts->second[1], parts->second[2]);
}

Cell choose(Names& names, Cell test, Cell first, Cell second) {
  test = names.with_row(names.with_row(test, {0, 0}, {first}), {0, 1}, {second});
  return names.compute(Primitive::Select, test, first, second);
}

/// The cell as a part of a fold that is already known.
std::optional<Split> split_choice(Names& names, Fold fold, Cell cell) {
  const auto parts = names.parts_of(cell);
  if (!parts || parts->first != Primitive::Select) return std::nullopt;
  const auto [test, first, second] = parts->second;
  return choose(names, fold.test, first, second) == cell
             ? std::optional(Split{fold, {first}, {second}})
             : std::nullopt;
}

std::optional<Split> split(Names& names, Cell cell) {
  const auto parts = names.parts_of(cell);
  if (!parts) return std::nullopt;
  const auto [a, b, c] = parts->second;
  using enum Primitive;
  switch (parts->first) {
    case Add:
    case Multiply:
    case And:
    case Or:
    case Xor:
    case FloatAdd: return Split{{parts->first}, {a}, {b}};
    case Subtract: return Split{{Add}, {a}, {b, true}};
    case Select: {
      if (const std::optional<Split> extreme = split_extreme(names, parts->second)) return extreme;
      const std::optional<Cell> test =
          names.has_names(b) && names.has_names(c) ? on_probes(names, a, b, c) : std::nullopt;
      return test ? std::optional(Split{{Select, false, *test}, {b}, {c}}) : std::nullopt;
    }
    default: return std::nullopt;
  }
}

/// Whether no sum of some of these floats is rounded, so that their order does not matter.
bool sums_are_exact(const std::vector<Leaf>& leaves) {
  constexpr int mantissa_bits = 24;
  constexpr int least_exponent = -126;
  int grain = 100;  // Each is a multiple of two to this power.
  double extent = 0;
  for (const Leaf& leaf : leaves) {
    const Word size = leaf.cell.word() & ~sign_bit;
    if (!leaf.cell.is_word() || size >= float_infinity) return false;
    if (size == 0) continue;
    const Word mantissa = size % (1U << 23) | 1U << 23;
    const int exponent = static_cast<int>(size >> 23) - 150;
    grain = std::min(grain, exponent + std::countr_zero(mantissa));
    extent += std::ldexp(mantissa, exponent);
  }
  return grain >= least_exponent && extent <= std::ldexp(1, grain + mantissa_bits);
}

/// Gives false if there are too many leaves.
bool flatten(Names& names, Fold fold, std::vector<Leaf>& leaves) {
  std::vector<Leaf> pending = std::exchange(leaves, {});
  while (!pending.empty() && leaves.size() < max_leaves) {
    const Leaf leaf = pending.back();
    pending.pop_back();
    const std::optional<Split> parts = !names.has_names(leaf.cell) ? std::nullopt
                                       : fold.primitive == Primitive::Select
                                           ? split_choice(names, fold, leaf.cell)
                                           : split(names, leaf.cell);
    if (!parts || parts->fold != fold) {
      leaves.push_back(leaf);
      continue;
    }
    for (const Leaf part : {parts->left, parts->right})
      pending.push_back({part.cell, part.is_negated != leaf.is_negated});
  }
  return pending.empty();
}

class Resolver {
 public:
  explicit Resolver(Names& names) : names_(names) {}

  Cell resolve(Cell cell, int depth) {
    if (!names_.has_names(cell) || names_.only_draw(cell) || depth == max_fold_depth) return cell;
    if (const auto known = known_.find(cell.key()); known != known_.end()) return known->second;
    Cell result = cell;
    if (const std::optional<Split> top = split(names_, cell)) {
      result = resolve_fold(top->fold, cell, depth + 1);
    } else if (const auto parts = names_.parts_of(cell)) {
      const auto [a, b, c] = parts->second;
      const std::array made = {resolve(a, depth + 1), resolve(b, depth + 1), resolve(c, depth + 1)};
      result = names_.compute(parts->first, made[0], made[1], made[2]);
    }
    return known_[cell.key()] = result;
  }

 private:
  Cell resolve_fold(Fold fold, Cell cell, int depth) {
    std::vector<Leaf> leaves = {{cell}};
    bool has_changed = false;
    do {
      if (!flatten(names_, fold, leaves)) return cell;
      for (Leaf& leaf : leaves) {
        const Cell before = std::exchange(leaf.cell, resolve(leaf.cell, depth));
        has_changed |= before != leaf.cell;
      }
    } while (replace_full_pools(leaves) && (has_changed = true));
    if (!has_changed || (fold.primitive == Primitive::FloatAdd && !sums_are_exact(leaves)))
      return cell;

    Cell result = leaves.front().cell;
    if (leaves.front().is_negated) result = names_.compute(Primitive::Subtract, Cell(), result);
    for (auto leaf = leaves.begin() + 1; leaf != leaves.end(); ++leaf)
      result = combine(fold, result, *leaf);
    const auto loses = [&](Leaf leaf) {
      return leaf.cell.is_word() && combine(fold, result, leaf) == result &&
             combine(fold, leaf.cell, {result}) == result;
    };
    return fold.primitive != Primitive::Select || std::all_of(leaves.begin(), leaves.end(), loses)
               ? result
               : cell;
  }

  Cell combine(Fold fold, Cell sum, Leaf leaf) {
    if (fold.primitive == Primitive::Select) return choose(names_, fold.test, sum, leaf.cell);
    if (fold.primitive != Primitive::Less && fold.primitive != Primitive::LessSigned)
      return names_.compute(leaf.is_negated ? Primitive::Subtract : fold.primitive, sum, leaf.cell);
    const Cell is_less = names_.compute(fold.primitive, sum, leaf.cell);
    return names_.compute(Primitive::Select, is_less, fold.is_maximum ? leaf.cell : sum,
                          fold.is_maximum ? sum : leaf.cell);
  }

  /// Where one term occurs for each draw of a pool, puts that term of each row in their place.
  bool replace_full_pools(std::vector<Leaf>& leaves) {
    struct Family {
      Leaf generic;
      std::multimap<std::uint32_t, Leaf> by_draw;
    };
    std::map<std::tuple<std::uint32_t, std::uint64_t, bool>, Family> families;
    std::erase_if(leaves, [&](const Leaf& leaf) {
      const std::optional<Draw> draw = names_.only_draw(leaf.cell);
      if (!draw || draw->index == none) return false;
      const Pool& pool = names_.pool(draw->pool);
      if (pool.is_open || !pool.has_one_size) return false;
      const Cell generic = names_.generic(leaf.cell, *draw);
      Family& family = families[{draw->pool, generic.key(), leaf.is_negated}];
      family.generic = {generic, leaf.is_negated};
      family.by_draw.emplace(draw->index, leaf);
      return true;
    });

    bool has_replaced = false;
    for (auto& [key, family] : families) {
      const std::uint32_t pool = std::get<0>(key);
      const auto draws = static_cast<std::uint32_t>(names_.pool(pool).rows.size());
      std::size_t times = family.by_draw.size();
      for (std::uint32_t i = 0; i < draws && times != 0; ++i)
        times = std::min(times, family.by_draw.count(i));
      for (std::uint32_t i = 0; i < draws && times != 0; ++i) {
        const Cell value =
            names_.with_row(family.generic.cell, {pool, none}, names_.pool(pool).rows[i]);
        leaves.insert(leaves.end(), times, {value, family.generic.is_negated});
        for (std::size_t time = 0; time < times; ++time)
          family.by_draw.erase(family.by_draw.find(i));
      }
      for (const auto& [draw, leaf] : family.by_draw) leaves.push_back(leaf);
      has_replaced |= times != 0;
    }
    return has_replaced;
  }

  Names& names_;
  std::map<std::uint64_t, Cell> known_;
};

}  // namespace

Cell resolve(Names& names, Cell cell) {
  if (!names.has_names(cell)) return cell;
  const Cell folded = Resolver(names).resolve(cell, 0);
  return names.uniform(folded).value_or(folded);
}

bool are_one_fold(Names& names, Word first, std::span<const Cell> updates) {
  const Cell word = names.probe(0);
  std::optional<Fold> fold;
  std::vector<Leaf> constants = {{Value(first)}};
  for (const Cell update : updates) {
    if (update == word) continue;
    const std::optional<Split> top = split(names, update);
    if (!top || top->fold.primitive == Primitive::Select || top->fold != fold.value_or(top->fold))
      return false;
    fold = top->fold;
    std::vector<Leaf> leaves = {{update}};
    const auto is_word = [&](Leaf leaf) { return leaf.cell == word && !leaf.is_negated; };
    if (!flatten(names, *fold, leaves) || std::erase_if(leaves, is_word) != 1 ||
        !std::all_of(leaves.begin(), leaves.end(), [](Leaf leaf) { return leaf.cell.is_word(); }))
      return false;
    constants.insert(constants.end(), leaves.begin(), leaves.end());
  }
  return !fold || fold->primitive != Primitive::FloatAdd || sums_are_exact(constants);
}

}  // namespace shoal::explore
