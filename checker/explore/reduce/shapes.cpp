#include "checker/explore/reduce/shapes.hpp"

#include <algorithm>
#include <map>

#include "checker/term/smt/context.hpp"

namespace shoal::explore {
namespace {

using smt::Expr;
using Exprs = std::vector<Expr>;

/// A family with no more operations than this has its constants listed for Z3.
constexpr std::size_t max_listed_rows = 64;

class ShapeQuery {
 public:
  ShapeQuery(const std::vector<ShapeFamily>& families, const Budget& budget)
      : families_(families), budget_(budget) {}

  bool commutes(const Meeting& meeting, Word greatest) {
    const Shape& first = families_[meeting.first].shape;
    const Shape& second = families_[meeting.second].shape;
    Exprs facts;
    const Constants p = constants_of(families_[meeting.first], facts);
    const Constants q = constants_of(families_[meeting.second], facts);
    if (meeting.first == meeting.second) {
      for (const std::size_t key : p.keys)
        facts.push_back(z3_.implies(z3_.equal(p.all[key], q.all[key]), same(p.all, q.all)));
    }
    const Exprs before = words_up_to(first.results.size() + meeting.words.size(), greatest, facts);
    const auto after_first = [&](Exprs words) {
      const Exprs results = results_of(first, p.all, words);
      return std::copy(results.begin(), results.end(), words.begin()), words;
    };
    const auto after_second = [&](Exprs words) {
      Exprs own;
      for (const std::uint32_t word : meeting.words) own.push_back(words[word]);
      own = results_of(second, q.all, own);
      for (std::size_t i = 0; i < own.size(); ++i) words[meeting.words[i]] = own[i];
      return words;
    };
    facts.push_back(
        z3_.negate(same(after_second(after_first(before)), after_first(after_second(before)))));
    return !can_hold(std::move(facts));
  }

  bool stays_within(const ShapeFamily& family, Word greatest) {
    Exprs facts;
    const Constants constants = constants_of(family, facts);
    const Exprs before = words_up_to(family.shape.results.size(), greatest, facts);
    Exprs excesses;
    for (const Expr result : results_of(family.shape, constants.all, before))
      excesses.push_back(is_below(z3_.word(greatest), result));
    facts.push_back(z3_.any(std::move(excesses)));
    return !can_hold(std::move(facts));
  }

 private:
  struct Constants {
    Exprs all{};
    std::vector<std::size_t> keys{};  // Those in which every two operations differ.
  };

  Expr is_below(Expr a, Expr b) {
    const Expr zero = z3_.word(0);
    return z3_.negate(z3_.equal(z3_.compute(Primitive::Less, a, b, zero), zero));
  }

  Expr word_within(Word least, Word greatest, Exprs& facts) {
    if (least == greatest) return z3_.word(least);
    const Expr word = z3_.new_word();
    facts.push_back(z3_.negate(is_below(word, z3_.word(least))));
    facts.push_back(z3_.negate(is_below(z3_.word(greatest), word)));
    return word;
  }

  Exprs words_up_to(std::size_t count, Word greatest, Exprs& facts) {
    Exprs words(count);
    for (Expr& word : words) word = word_within(0, greatest, facts);
    return words;
  }

  Expr same(const Exprs& a, const Exprs& b) {
    Exprs parts;
    for (std::size_t i = 0; i < a.size(); ++i) parts.push_back(z3_.equal(a[i], b[i]));
    return z3_.all(std::move(parts));
  }

  /// Those of any operation of the family, and perhaps of some others.
  Constants constants_of(const ShapeFamily& family, Exprs& facts) {
    Constants constants;
    std::map<std::vector<Word>, Expr> columns;
    for (std::size_t i = 0; i < family.constants.begin()->size(); ++i) {
      std::vector<Word> column;
      for (const std::vector<Word>& row : family.constants) column.push_back(row[i]);
      const auto [entry, is_new] = columns.try_emplace(column);
      if (is_new) {
        std::sort(column.begin(), column.end());
        entry->second = word_within(column.front(), column.back(), facts);
        if (std::adjacent_find(column.begin(), column.end()) == column.end())
          constants.keys.push_back(i);
      }
      constants.all.push_back(entry->second);
    }
    if (family.constants.size() > max_listed_rows) return constants;
    Exprs rows;
    for (const std::vector<Word>& row : family.constants) {
      Exprs words;
      for (const Word word : row) words.push_back(z3_.word(word));
      rows.push_back(same(constants.all, words));
    }
    facts.push_back(z3_.any(std::move(rows)));
    return constants;
  }

  Exprs results_of(const Shape& shape, const Exprs& constants, const Exprs& words) {
    using Kind = Shape::Node::Kind;
    Exprs nodes;
    for (const Shape::Node& node : shape.nodes) {
      const auto [a, b, c] = node.operands;
      nodes.push_back(node.kind == Kind::Input ? words[a]
                      : node.kind == Kind::Constant
                          ? constants[a]
                          : z3_.compute(node.primitive, nodes[a], nodes[b], nodes[c]));
    }
    Exprs results;
    for (const std::uint32_t node : shape.results) results.push_back(nodes[node]);
    return results;
  }

  bool can_hold(Exprs facts) {
    const Expr asked = z3_.new_bool();
    z3_.require(z3_.implies(asked, z3_.all(std::move(facts))));
    const std::uint64_t before = z3_.work();
    const bool holds = z3_.satisfiable({&asked, 1}, budget_);
    budget_.spend(z3_.work() - before);
    z3_.require(z3_.negate(asked));
    return holds;
  }

  const std::vector<ShapeFamily>& families_;
  const Budget& budget_;
  smt::Context z3_;
};

}  // namespace

bool commute_in_z3(const std::vector<ShapeFamily>& families, const std::set<Meeting>& meetings,
                   Word greatest, const Budget& budget) {
  ShapeQuery query(families, budget);
  const bool is_bounded =
      std::all_of(families.begin(), families.end(),
                  [&](const ShapeFamily& each) { return query.stays_within(each, greatest); });
  return std::all_of(meetings.begin(), meetings.end(), [&](const Meeting& meeting) {
    return query.commutes(meeting, is_bounded ? greatest : all_ones);
  });
}

}  // namespace shoal::explore
