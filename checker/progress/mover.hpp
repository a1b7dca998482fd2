// One invocation, from each step that matters to the next. The caller says what each read finds.
#pragma once

#include <functional>
#include <map>

#include "checker/exec/interpreter.hpp"
#include "checker/progress/slice.hpp"
#include "checker/support/budget.hpp"
#include "checker/support/hash_index.hpp"

namespace shoal::progress {

inline constexpr std::uint32_t none = 0xffffffff;

struct Address {
  MemoryId memory = 0;      // `none` for what an Arbitrary step gives.
  std::uint32_t group = 0;  // 0 unless the memory is per group.
  Place<Word> place{};

  bool operator==(const Address&) const = default;
  bool operator<(const Address& other) const {
    return std::tie(memory, group, place) < std::tie(other.memory, other.group, other.place);
  }
  [[nodiscard]] std::uint64_t hash() const {
    return scramble({memory, group, place[0], std::uint64_t{place[1]} << 32 | place[2]});
  }
};

struct HashAddress {
  std::size_t operator()(const Address& word) const { return word.hash(); }
};

/// What an invocation does next. A Fork is a test of an undefined value, and a Loop a jump back.
/// At a Wave it cannot move, until the caller has taken that step for it.
enum class Move : std::uint8_t {
  Start,
  Load,
  Store,
  Atomic,
  Havoc,
  Barrier,
  Fork,
  Loop,
  Wave,
  End
};

struct Thread : exec::Thread<Value> {
  Move next = Move::Start;
  Address word{};
  bool is_word_known = true;
  std::optional<bool> way{};  // Of the fork that it has just taken at this step.
};

/// The value of each word that the test leaves open. With none, they are all undefined, and so is
/// an undefined address: a run then stands for all inputs, but may be that of none.
using Inputs = std::function<Word(const Address&)>;

class Mover {
 public:
  Mover(const Slice& code, Inputs inputs, const Budget& budget)
      : slice(code), inputs_(std::move(inputs)), budget_(budget) {}

  /// Makes the thread's next move, and gives what that writes. `found` is what a read finds, or at
  /// a fork, whether the test holds. Throws Undecided when the budget is spent.
  std::optional<Value> move(std::uint32_t id, Thread& thread, Value found = {});

  /// What a word starts as. With `is_used`, an input is noted as read.
  Value initial(const Address& word, bool is_used);

  /// Of where it is, and of its live registers.
  [[nodiscard]] std::uint64_t hash(std::uint32_t id, const Thread& thread) const;

  void spend(std::uint64_t steps);

  const Slice& slice;
  bool stops_at_each_loop = false;  // Otherwise a move may go on past one jump back.
  Slot hidden_ids = 0;  // So many of its first slots, which hold its IDs, start undefined.
  std::map<Address, Word> inputs_read{};
  bool chose_address = false;  // It has given a value to an undefined one.
  bool met_undefined = false;  // The same, or it has come to a fork.

 private:
  class Effects;

  Inputs inputs_;
  const Budget& budget_;
  std::uint64_t unspent_ = 0;
};

}  // namespace shoal::progress
