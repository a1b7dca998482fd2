// Symbolic execution (King, 1976) of one invocation, from an access to the next. What the access
// finds is a probe, so there is a *way* for each outcome of the branches that test it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "checker/explore/machine.hpp"

namespace shoal::explore {

/// What a branch tells: that two cells are equal, or that they are not.
struct Fact {
  Cell a;
  Cell b;
  bool are_equal;

  /// A term comes before a word, and a later term before an earlier.
  static Fact of(Cell a, Cell b, bool are_equal) {
    return a.key() < b.key() ? Fact{b, a, are_equal} : Fact{a, b, are_equal};
  }
  bool operator==(const Fact&) const = default;
};

/// It is the interpreter's domain and its memory.
class Way : public exec::Thread<Cell> {
 public:
  using Value = Cell;
  using Access = exec::Access<Cell>;

  struct Start {
    Machine& machine;
    std::uint32_t id;
    const exec::Thread<Cell>& thread;
    Cell found;
    std::span<const Fact> known{};
    bool skips_unseen = false;  // It goes past stores to views that nothing reads or names,
    bool skips_stores = false;  // or past all until it changes its word, and notes them.
  };

  /// `script` has the first of its `choices`. The rest are false.
  Way(const Start& start, std::vector<bool> script);

  static Cell constant(shoal::Value value) { return value; }
  static std::optional<Word> word(Cell cell) { return Inputs::word(cell); }
  Cell compute(Primitive primitive, Cell a, Cell b, Cell c) {
    return machine_->session.names.compute(primitive, a, b, c);
  }
  Cell arbitrary(const step::Arbitrary& /*step*/) { return is_opaque = true, Cell(); }
  Cell freeze(const step::Freeze& step, Cell value, Cell address);

  void refine(Access& access, bool is_write) const;
  bool admits(const Access& access);
  Cell fetch(MemoryId memory, Cell index) { return machine_->memory.inputs.initial(memory, index); }
  [[nodiscard]] Cell load(const Access& /*access*/) const { return found_; }
  void store(const Access& access, Cell value);
  void modify(const Access& /*access*/, auto effect) {
    const auto [value, when, step] = effect(found_);
    written = {value, when};
    changes_word = decide(when).value_or(true) && value != found_ && !knows_equal(value, found_);
  }
  [[nodiscard]] bool havoc(const step::Havoc& step, Cell when) const;
  bool fence(const step::Fence& step) { return fences.push_back(at), !step.barrier; }
  static void await_wave() {}
  std::optional<bool> branch(const step::Jump& step, Cell test);

  [[nodiscard]] bool has_effect() const { return changes_word || is_store || is_opaque; }
  [[nodiscard]] bool knows(Cell a, Cell b, bool are_equal) const;
  [[nodiscard]] bool knows_equal(Cell a, Cell b) const { return knows(a, b, true); }

  std::vector<bool> choices;  // Of each test that the facts so far left open.
  std::vector<Fact> facts;    // Those that it started with, and one for each choice.
  std::vector<std::uint32_t> fences;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> jumps;  // That it took, with their targets.
  std::pair<Cell, Cell> written;     // A value, and whether it is written.
  std::vector<PrivateStore> stores;  // That it has gone past.
  std::optional<Address> next;       // Where it ends at an access that is surely made to one word.
  bool changes_word = false;         // By an atomic.
  bool is_store = false;
  bool is_opaque = false;  // It has done something that terms do not follow.

 private:
  std::optional<bool> decide(Cell test);

  Machine* machine_;
  std::uint32_t id_;
  Cell found_;
  std::size_t decided_ = 0;
  bool skips_unseen_;
  bool skips_stores_;
  bool has_begun_ = false;
};

/// Given the first way, it adds the rest. Gives false if there are too many.
bool add_other_ways(const Way::Start& start, std::vector<Way>& ways);

}  // namespace shoal::explore
