// Folding, against plain arithmetic on values that may be undefined.
#include "checker/term/terms.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <random>

namespace shoal::testing {
namespace {

using term::Term;
using term::TermId;
using term::Terms;

/// Each term with the value that it has without any folding.
class TermMaker {
 public:
  explicit TermMaker(std::uint32_t seed) : random_(seed) {
    for (std::uint32_t i = 0; i < 3; ++i) {
      const Word word = any_word();
      const Word other = any_word();
      add_leaf(terms.variable({std::min(word, other), std::max(word, other)}), word);
      made.emplace_back(terms.constant(other), other);
    }
    made.emplace_back(Terms::no, 0);
    made.emplace_back(Terms::yes, all_ones);
    if (seed % 2 == 0) return;
    made.emplace_back(Terms::undefined, Value::undefined());
    add_leaf(terms.read(0), Value::undefined());
    add_leaf(terms.read(1), any_word());
  }

  void grow() {
    const auto primitive =
        static_cast<Primitive>(random_() % (static_cast<unsigned>(Primitive::Select) + 1));
    const auto [a, x] = made[random_() % made.size()];
    const auto [b, y] = made[random_() % made.size()];
    const auto [c, z] = made[random_() % made.size()];
    made.emplace_back(terms.compute(primitive, a, b, c), compute(primitive, x, y, z));
  }

  /// The value of each term of the graph.
  [[nodiscard]] std::vector<Value> values() const {
    std::vector<Value> all;
    for (TermId id = 0; id < terms.size(); ++id) {
      const auto [a, b, c] = terms[id].operands;
      if (terms[id].kind == Term::Kind::Compute) {
        all.push_back(compute(terms[id].primitive, all.at(a), all.at(b), all.at(c)));
      } else {
        all.push_back(terms.value_of(id) ? *terms.value_of(id) : leaves_.at(id));
      }
    }
    return all;
  }

  Terms terms;
  std::vector<std::pair<TermId, Value>> made;

 private:
  Word any_word() {
    constexpr auto masks = std::to_array<Word>({1, 7, 63, 0xffff, all_ones});
    const Word mask = masks[random_() % masks.size()];
    return static_cast<Word>(random_()) & mask;
  }
  void add_leaf(TermId id, Value value) {
    leaves_[id] = value;
    made.emplace_back(id, value);
  }

  std::mt19937 random_;
  std::map<TermId, Value> leaves_;
};

TEST_CASE("folded terms keep their values, and undefined ones stay undefined") {
  for (std::uint32_t seed = 0; seed < 2000; ++seed) {
    INFO("seed ", seed);
    TermMaker maker(seed);
    for (int i = 0; i < 60; ++i) maker.grow();
    const std::vector<Value> values = maker.values();
    REQUIRE(std::all_of(maker.made.begin(), maker.made.end(), [&](const auto& each) {
      const auto& [id, value] = each;
      const Term& term = maker.terms[id];
      return values[id] == value &&
             (!term.has_range || (Value(term.range.low) <= value && value <= term.range.high)) &&
             (!term.is_mask || value == 0 || value == all_ones);
    }));
  }
}

TEST_CASE("only a surely defined term folds under an `and` with 0") {
  Terms terms;
  CHECK(terms.both(terms.variable(), Terms::no) == Terms::no);
  CHECK_FALSE(terms.value_of(terms.both(terms.read(0), Terms::no)));
}

}  // namespace
}  // namespace shoal::testing
