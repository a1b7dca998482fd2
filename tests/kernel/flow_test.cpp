// Random structured programs with wave operations. What the builder makes of each, under each
// engine, is held against a walk of the program itself, with a mask of the active lanes.
#include <doctest/doctest.h>

#include <numeric>
#include <random>
#include <utility>

#include "model/ir/waves.hpp"
#include "model/sm5/lower/lower.hpp"
#include "tests/kernel/kernels.hpp"
#include "tests/support/answers.hpp"

namespace shoal::testing {
namespace {

using spec::Expression;

constexpr Word variables = 4;
constexpr Word members = 11;

struct Statement {
  enum class Kind : std::uint8_t {
    Mix,
    Set,
    Sum,
    Prefix,
    Most,
    First,
    If,
    Loop,
    Break,
    Continue,
    Return
  };

  Kind kind;
  Word to, from, other;  // Variables. A test is of a bit of `from`.
  Word number;
  std::vector<Statement> body{};
  std::vector<Statement> otherwise{};
};
using Statements = std::vector<Statement>;
using Does = Statement::Kind;

Statements random_statements(std::mt19937& random, int depth, bool is_in_loop) {
  const auto below = [&](Word bound) { return static_cast<Word>(random() % bound); };
  Statements all;
  for (Word count = 1 + below(4); count != 0; --count) {
    Statement each{static_cast<Does>(below(depth == 0 ? 6 : 9) % 8), below(variables),
                   below(variables), below(variables), below(16)};
    if (depth != 0 && below(4) == 0) each.kind = Does::If;
    if (each.kind == Does::If || each.kind == Does::Loop)
      each.body = random_statements(random, depth - 1, is_in_loop || each.kind == Does::Loop);
    if (each.kind == Does::If && below(2) == 0)
      each.otherwise = random_statements(random, depth - 1, is_in_loop);
    if (each.kind == Does::If && below(is_in_loop ? 2 : 8) == 0) {
      const Does way_out = !is_in_loop || below(5) == 0 ? Does::Return
                           : below(2) == 0              ? Does::Break
                                                        : Does::Continue;
      each.body.push_back({way_out, 0, 0, 0, 0});
    }
    all.push_back(std::move(each));
  }
  return all;
}

template <class Number>
Number test_of(const Statement& statement, Number from) {
  return (from >> (statement.number % 3)) & 1;
}

class PlainWave {
 public:
  using Mask = std::uint32_t;

  PlainWave(Word first, Word count) {
    for (Word id = first; id < first + count; ++id) lanes.push_back({id, 3 * id + 1, 7, id / 2});
  }

  /// Gives the lanes that come to the end.
  Mask walk(const Statements& all, Mask active) {
    for (const Statement& each : all) active = take(each, active);
    return active;
  }

  std::vector<std::array<Word, variables>> lanes;

 private:
  Mask take(const Statement& s, Mask active) {
    if (s.kind == Does::Break) broken_ |= active;
    if (s.kind == Does::Continue) continued_ |= active;
    if (s.kind > Does::Loop) return 0;
    if (s.kind == Does::Loop) return loop(s, active);
    if (s.kind != Does::If) return compute(s, active), active;
    Mask taken = 0;
    for (Word i = 0; i < lanes.size(); ++i) taken |= test_of(s, lanes[i][s.from]) << i;
    const Mask one = walk(s.body, active & taken);
    return one | walk(s.otherwise, active & ~taken);
  }

  /// Each lane goes round as often as two bits of a variable said at the start.
  Mask loop(const Statement& s, Mask active) {
    const Mask outer_broken = std::exchange(broken_, 0);
    const Mask outer_continued = continued_;
    const auto at_start = lanes;
    for (Word round = 0; active != 0; ++round) {
      for (Word i = 0; i < lanes.size(); ++i)
        broken_ |= round >= (at_start[i][s.from] & 3) ? active & 1U << i : 0;
      continued_ = 0;
      active = walk(s.body, active & ~broken_);
      active |= continued_;
    }
    continued_ = outer_continued;
    return std::exchange(broken_, outer_broken);
  }

  void compute(const Statement& s, Mask active) {
    std::vector<Word> values;
    for (Word i = 0; i < lanes.size(); ++i) {
      if ((active >> i & 1) != 0) values.push_back(lanes[i][s.from]);
    }
    auto own = values.begin();
    for (Word i = 0; i < lanes.size(); ++i) {
      if ((active >> i & 1) == 0) continue;
      lanes[i][s.to] =
          s.kind == Does::Mix     ? *own * 3 + (lanes[i][s.other] ^ s.number)
          : s.kind == Does::Set   ? s.number
          : s.kind == Does::First ? values.front()
          : s.kind == Does::Most
              ? *std::max_element(values.begin(), values.end())
              : std::accumulate(values.begin(), s.kind == Does::Sum ? values.end() : own, Word{0});
      ++own;
    }
  }

  Mask broken_ = 0;
  Mask continued_ = 0;
};

class Translator {
 public:
  explicit Translator(Kernel& k) : k_(k), out_(k.build), id_(out_.index_in_group()) {
    const std::array<Expression, variables> first = {id_, id_ * 3 + 1, 7, id_ / 2};
    for (const Expression value : first) out_.set(names_.emplace_back(out_.new_variable()), value);
  }

  void translate_all(const Statements& all) {
    translate(all);
    out_.jump(end_);
    out_.enter(end_);
    for (Word i = 0; i < variables; ++i)
      out_.store(k_.word(id_ * variables + i), out_.get(names_[i]));
  }

 private:
  void translate(const Statements& all) {
    for (const Statement& s : all) {
      if (s.kind == Does::If) {
        branch(s);
      } else if (s.kind == Does::Loop) {
        loop(s);
      } else if (s.kind > Does::Loop) {
        out_.jump(s.kind == Does::Return ? end_ : loops_.back()[s.kind == Does::Break ? 1 : 0]);
      } else {
        out_.set(names_[s.to], value_of(s));
      }
    }
  }

  Expression value_of(const Statement& s) {
    const kernel::Number from{kernel::int32_type, out_.get(names_[s.from])};
    if (s.kind == Does::Mix) return from.low * 3 + (out_.get(names_[s.other]) ^ s.number);
    if (s.kind == Does::Set) return s.number;
    if (s.kind == Does::First) return read_first_lane(out_, from).low;
    return scan(out_, s.kind == Does::Prefix ? kernel::Scan::Exclusive : kernel::Scan::All,
                s.kind == Does::Most ? kernel::Binary::Max : kernel::Binary::Add, from)
        .low;
  }

  void branch(const Statement& s) {
    const std::array blocks = {out_.new_block(), out_.new_block(), out_.new_block()};
    out_.branch(test_of(s, out_.get(names_[s.from])), blocks[0], blocks[1]);
    for (const std::size_t arm : {0U, 1U}) {
      out_.enter(blocks[arm]);
      translate(arm == 0 ? s.body : s.otherwise);
      out_.jump(blocks[2]);
    }
    out_.enter(blocks[2]);
  }

  void loop(const Statement& s) {
    const kernel::Block head = out_.new_block();
    const kernel::Block body = out_.new_block();
    const kernel::Block after = out_.new_block();
    const Expression rounds = out_.get(names_[s.from]) & 3;
    const kernel::Variable counter = out_.new_variable();
    out_.set(counter, 0);
    out_.jump(head);
    out_.begin_loop(head);
    out_.enter(head);
    const Expression round = out_.get(counter);
    out_.set(counter, round + 1);
    out_.branch(less(round, rounds), body, after);
    out_.enter(body);
    loops_.push_back({head, after});
    translate(s.body);
    loops_.pop_back();
    out_.jump(head);
    out_.end_loop();
    out_.enter(after);
  }

  Kernel& k_;
  kernel::Builder& out_;
  Expression id_;
  kernel::Block end_ = out_.new_block();
  std::vector<kernel::Variable> names_;
  std::vector<std::array<kernel::Block, 2>> loops_;
};

std::vector<Value> plain_finals(const Statements& program, Word size) {
  std::vector<Value> finals;
  for (Word first = 0; first < members; first += size) {
    PlainWave wave(first, std::min(size, members - first));
    wave.walk(program, (1U << wave.lanes.size()) - 1);
    for (const auto& lane : wave.lanes) finals.insert(finals.end(), lane.begin(), lane.end());
  }
  return finals;
}

TEST_CASE("branches, loops and waves run as their structure says, under each engine") {
  const std::uint32_t first = setting("SHOAL_SEED", 0);
  const std::uint32_t count = setting("SHOAL_COUNT", optimised ? 300 : 30);
  std::uint32_t that_tell_sizes = 0;
  for (std::uint32_t seed = first; seed < first + count; ++seed) {
    INFO("seed ", seed);
    std::mt19937 random(seed);
    const Statements program = random_statements(random, 3, false);
    Kernel k(members);
    k.build.set_wave_sizes(4, 8);
    Translator(k).translate_all(program);
    const Test test = k.test(1, members * variables);
    const Finals at_eight = {plain_finals(program, 8)};
    const Finals at_both = {plain_finals(program, 4), plain_finals(program, 8)};
    that_tell_sizes += at_both.size() == 2 ? 1 : 0;
    REQUIRE(simulated(test) == at_eight);
    REQUIRE(on_threads(test) == at_eight);
    REQUIRE(allowed(test) == at_both);
    REQUIRE(lint::lint(test, {lint::Triple{1, 1, 1}}).findings.empty());
  }
  CHECK(that_tell_sizes > count / 2);
}

TEST_CASE("a loop with two entries is refused at its line") {
  Kernel k(1);
  const std::array blocks = {k.build.new_block(), k.build.new_block()};
  k.build.branch(k.build.index_in_group(), blocks[0], blocks[1]);
  k.build.at({0, 7, 1});
  for (const std::size_t i : {0U, 1U}) {
    k.build.enter(blocks[i]);
    k.build.jump(blocks[1 - i]);
  }
  CHECK_THROWS_WITH(k.build.finish(),
                    doctest::Contains("k:7:1: error: this jumps into the middle"));
}

}  // namespace
}  // namespace shoal::testing
