#include "checker/judge/ranges.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "checker/judge/undo.hpp"
#include "checker/support/budget.hpp"

namespace shoal::judging {
namespace {

using Wide = std::int64_t;

constexpr std::size_t max_nodes = 40'000'000;
/// A term is shared with an equal one among this many before it.
constexpr std::size_t recent_nodes = 16;

bool commutes(Primitive primitive) {
  using enum Primitive;
  return primitive == Add || primitive == Multiply || primitive == And || primitive == Or ||
         primitive == Xor || primitive == Equal;
}

bool compares(std::optional<Primitive> primitive) {
  using enum Primitive;
  return primitive == Equal || primitive == Less || primitive == LessSigned ||
         primitive == FloatEqual || primitive == FloatLess;
}

/// Of the integers from `low` to `high`, taken as words.
Range wrapped(Wide low, Wide high) {
  if (low >> 32 != high >> 32) return {};
  return {static_cast<Word>(low), static_cast<Word>(high)};
}

Range sum_of(Range a, Range b) { return wrapped(Wide{a.low} + b.low, Wide{a.high} + b.high); }
Range difference_of(Range a, Range b) {
  return wrapped(Wide{a.low} - b.high, Wide{a.high} - b.low);
}
bool product_fits(Range a, Range b) { return std::uint64_t{a.high} * b.high <= all_ones; }
Range answer_of(bool may_fail, bool may_hold) {
  return {may_fail ? 0 : all_ones, may_hold ? all_ones : 0};
}
Word bits_up_to(Word word) { return word == 0 ? 0 : all_ones >> std::countl_zero(word); }

}  // namespace

Form Ranges::unknown() {
  if (nodes_.size() >= max_nodes) throw OutOfReach("too many values depend on the order");
  nodes_.push_back({.owner = owner});
  return {0, static_cast<std::uint32_t>(nodes_.size() - 1)};
}

Form Ranges::compute(Primitive primitive, Form a, Form b, Form c) {
  using enum Primitive;
  if (primitive == Select && a.is_word()) return a.word != 0 ? b : c;
  if (primitive != Select) c = {};
  if (a.is_undefined() || b.is_undefined() || c.is_undefined()) return Form::undefined();
  if (a.is_word() && b.is_word()) return {shoal::compute(primitive, a.word, b.word)};
  if (primitive == Select && b == c) return b;
  if (primitive == ShiftLeft && b.is_word()) return compute(Multiply, a, {1U << (b.word & 31)});
  if (commutes(primitive) && a.node < b.node) std::swap(a, b);
  if ((primitive == Add && b == Form{0}) || (primitive == Multiply && b == Form{1})) return a;
  if (primitive == And && b == Form{all_ones}) return a;
  if (primitive == And && b.is_word() && bits_up_to(b.word) != all_ones) {
    const auto [modulus, rest] = residue(a);
    if (modulus % (bits_up_to(b.word) + 1) == 0) return {rest & b.word};
  }
  Node node{{a, b, c}, {}, owner, primitive};
  const std::size_t oldest = std::max<std::size_t>(
      {a.node, b.node, nodes_.size() - std::min(nodes_.size(), recent_nodes)});
  for (std::size_t i = nodes_.size() - 1; i > oldest; --i) {
    if (nodes_[i].primitive == primitive && nodes_[i].operands == node.operands)
      return {0, static_cast<std::uint32_t>(i)};
  }
  node.range = forward(node);
  if (node.range.is_single()) return {node.range.low};
  const Form made = unknown();
  nodes_.back() = node;
  return made;
}

bool Ranges::is_mask(Form form) const { return compares(nodes_[form.node].primitive); }

std::pair<Form, bool> Ranges::literal(Form test) const {
  for (bool sense = true;;) {
    const Node& node = nodes_[test.node];
    const auto [a, b, c] = node.operands;
    const bool chooses = node.primitive == Primitive::Select && b.is_word() && c.is_word() &&
                         (b.word == 0) != (c.word == 0);
    if ((node.primitive == Primitive::Equal && b == Form{0}) || (chooses && b.word == 0) ||
        (node.primitive == Primitive::Xor && b == Form{all_ones} && is_mask(a))) {
      sense = !sense;
    } else if (!chooses) {
      return {test, sense};
    }
    test = a;
  }
}

std::optional<Word> Ranges::evaluate(Form form, Form unknown, Word value) const {
  if (form == unknown) return value;
  if (form.node < unknown.node && (*this)[form].is_single()) return (*this)[form].low;
  const Node& node = nodes_[form.node];
  if (!node.primitive || form.node < unknown.node) return std::nullopt;
  std::array<Word, 3> words{};
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::optional<Word> word = evaluate(node.operands[i], unknown, value);
    if (!word) return std::nullopt;
    words[i] = *word;
  }
  return shoal::compute(*node.primitive, words[0], words[1], words[2]);
}

Residue Ranges::residue(Form form, int depth) const {
  if ((*this)[form].is_single()) return {0, (*this)[form].low};
  const Node& node = nodes_[form.node];
  if (!node.primitive || depth == 0) return {};
  const Range a = (*this)[node.operands[0]];
  const Range b = (*this)[node.operands[1]];
  const Residue x = residue(node.operands[0], depth - 1);
  // A result that wraps keeps its residue only for a power of two.
  const auto kept = [](std::uint64_t modulus, std::uint64_t rest, bool fits) {
    if (!fits) modulus &= ~modulus + 1;
    if (modulus == 0 || modulus > all_ones) return Residue{};
    return Residue{static_cast<Word>(modulus), static_cast<Word>(rest % modulus)};
  };
  if (node.primitive == Primitive::Add) {
    const Residue y = residue(node.operands[1], depth - 1);
    return kept(std::gcd(x.modulus, y.modulus), std::uint64_t{x.rest} + y.rest,
                Wide{a.high} + b.high <= all_ones);
  }
  if (!b.is_single()) return {};
  if (node.primitive == Primitive::Multiply)
    return kept(std::uint64_t{x.modulus} * b.low, std::uint64_t{x.rest} * b.low,
                product_fits(a, b));
  if (node.primitive == Primitive::ShiftRight && x.modulus % (1U << (b.low & 31)) == 0)
    return kept(x.modulus >> (b.low & 31), x.rest >> (b.low & 31), true);
  return {};
}

Affine Ranges::affine(Form form, int depth) const {
  const Node& node = nodes_[form.node];
  if (!node.primitive || depth == 0 || !node.operands[1].is_word()) return {form};
  const auto [core, scale, offset] = affine(node.operands[0], depth - 1);
  const Word by = node.operands[1].word;
  const std::uint64_t most = std::uint64_t{scale} * std::max((*this)[core].high, 1U) + offset;
  if (node.primitive == Primitive::Add && most + by <= all_ones) return {core, scale, offset + by};
  if (node.primitive == Primitive::Multiply && by != 0 && most <= all_ones / by)
    return {core, scale * by, offset * by};
  if (node.primitive == Primitive::ShiftRight && scale % (1U << (by & 31)) == 0)
    return {core, scale >> (by & 31), offset >> (by & 31)};
  return {form};
}

Range Ranges::forward(const Node& node) const {
  const Range a = (*this)[node.operands[0]];
  const Range b = (*this)[node.operands[1]];
  if (node.primitive == Primitive::Select) {
    const Range c = (*this)[node.operands[2]];
    if (a.low != 0) return b;
    return a.high == 0 ? c : Range{std::min(b.low, c.low), std::max(b.high, c.high)};
  }
  if (a.is_single() && b.is_single())
    return Range::of(shoal::compute(*node.primitive, a.low, b.low));
  switch (*node.primitive) {
    case Primitive::Add: return sum_of(a, b);
    case Primitive::Subtract: return difference_of(a, b);
    case Primitive::Multiply:
      return product_fits(a, b) ? Range{a.low * b.low, a.high * b.high} : Range{};
    case Primitive::Divide: return b.low != 0 ? Range{a.low / b.high, a.high / b.low} : Range{};
    case Primitive::Remainder:
      if (a.high < b.low) return a;
      return b.low != 0 ? Range{0, b.high - 1} : Range{};
    case Primitive::And:
      if (b.is_single() && (bits_up_to(a.high) & ~b.low) == 0) return a;
      return {0, std::min(a.high, b.high)};
    case Primitive::Or: return {std::max(a.low, b.low), bits_up_to(a.high | b.high)};
    case Primitive::Xor: return {0, bits_up_to(a.high | b.high)};
    case Primitive::ShiftRight:
      return b.is_single() ? Range{a.low >> (b.low & 31), a.high >> (b.low & 31)}
                           : Range{0, a.high};
    case Primitive::Equal: return answer_of(true, a.low <= b.high && b.low <= a.high);
    case Primitive::LessSigned:
      if ((a.high | b.high) >= sign_bit) return {};
      [[fallthrough]];
    case Primitive::Less: return answer_of(a.high >= b.low, a.low < b.high);
    default: return {};
  }
}

bool Ranges::narrow(Form form, Range range) {
  const Range old = (*this)[form];
  range = {std::max(range.low, old.low), std::min(range.high, old.high)};
  if (range == old) return true;
  if (is_mask(form)) range = answer_of(range.has(0), range.has(all_ones));
  if (range.low > range.high) return false;
  nodes_[form.node].range = range;
  has_changed = true;
  return true;
}

bool Ranges::exclude(Form form, Range other) {
  const Range own = (*this)[form];
  if (!other.is_single() || !own.has(other.low)) return true;
  if (own.is_single()) return false;
  return narrow(form, {own.low + (own.low == other.low ? 1U : 0U),
                       own.high - (own.high == other.low ? 1U : 0U)});
}

bool Ranges::undo_less(Form a, Form b, bool holds) {
  const Range x = (*this)[a];
  const Range y = (*this)[b];
  if (!holds) return narrow(a, {y.low, all_ones}) && narrow(b, {0, x.high});
  return x.low < y.high && narrow(a, {0, y.high - 1}) && narrow(b, {x.low + 1, all_ones});
}

/// For a node whose second operand is known.
bool Ranges::undo_arithmetic(const Node& node) {
  const Form a = node.operands[0];
  const Range x = (*this)[a];
  const Word by = (*this)[node.operands[1]].low;
  const auto [low, high] = node.range;
  if (node.primitive == Primitive::Multiply && by != 0 && product_fits(x, Range::of(by)))
    return narrow(a, {low / by + (low % by != 0 ? 1U : 0U), high / by});
  if (node.primitive == Primitive::ShiftRight && high <= all_ones >> (by & 31))
    return narrow(a, {low << (by & 31), high << (by & 31) | ((1U << (by & 31)) - 1)});
  if (node.primitive == Primitive::Xor && by == all_ones) return narrow(a, {~high, ~low});
  if (node.primitive == Primitive::Remainder && x.high < by) return narrow(a, node.range);
  if (node.primitive == Primitive::And && (bits_up_to(x.high) & ~by) == 0)
    return narrow(a, node.range);
  if (low != high) return true;
  const std::array<Link, 3> links{Link{}, Link{}, Link{*node.primitive, by, false, ticket_link}};
  const Bits bits = undo(links, ticket_link + 1, low);
  return (bits_up_to(x.high) & ~bits.known) != 0 || narrow(a, Range::of(bits.value));
}

bool Ranges::backward(const Node& node) {
  const auto [a, b, c] = node.operands;
  const Range result = node.range;
  const auto misses = [&](Form arm) {
    return (*this)[arm].high < result.low || (*this)[arm].low > result.high;
  };
  switch (*node.primitive) {
    case Primitive::Select:
      if (is_sure(a) || misses(c)) return narrow(a, truth) && narrow(b, result);
      return (is_possible(a) && !misses(b)) || (narrow(a, falsehood) && narrow(c, result));
    case Primitive::Add:
      return narrow(a, difference_of(result, (*this)[b])) &&
             narrow(b, difference_of(result, (*this)[a]));
    case Primitive::Subtract:
      return narrow(a, sum_of(result, (*this)[b])) && narrow(b, difference_of((*this)[a], result));
    case Primitive::Equal:
      if (result.low != 0) return narrow(a, (*this)[b]) && narrow(b, (*this)[a]);
      return result.high != 0 || (exclude(a, (*this)[b]) && exclude(b, (*this)[a]));
    case Primitive::LessSigned:
      if (((*this)[a].high | (*this)[b].high) >= sign_bit) return true;
      [[fallthrough]];
    case Primitive::Less: return !result.is_single() || undo_less(a, b, result.low != 0);
    case Primitive::And:
      if (!narrow(a, {result.low, all_ones}) || !narrow(b, {result.low, all_ones})) return false;
      [[fallthrough]];
    default: return !(*this)[b].is_single() || undo_arithmetic(node);
  }
}

std::optional<std::uint32_t> Ranges::propagate() {
  std::optional<std::uint32_t> blamed;
  for (std::size_t i = nodes_.size(); i-- != 0;) {
    if (nodes_[i].primitive && !backward(nodes_[i]) && !blamed) blamed = nodes_[i].owner;
  }
  const std::optional<std::uint32_t> later = refresh(0);
  return blamed ? blamed : later;
}

std::optional<std::uint32_t> Ranges::refresh(std::uint32_t first) {
  std::optional<std::uint32_t> blamed;
  for (std::uint32_t i = first; i < nodes_.size(); ++i) {
    if (nodes_[i].primitive && !narrow({0, i}, forward(nodes_[i])) && !blamed)
      blamed = nodes_[i].owner;
  }
  return blamed;
}

}  // namespace shoal::judging
