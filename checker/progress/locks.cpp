// A thread-modular proof (Flanagan and Qadeer, SPIN 2003) for loops that wait only for locks.
//
// A lock is a word that an invocation changes from its first value only by an atomic. The
// invocation then holds it, and nobody else changes it until the holder puts the first value back.
// Each invocation is followed by itself: a lock that it does not hold may have any value that a
// holder gives it, and every other word that is written may hold anything at all.
//
// Suppose that nobody takes a lock endlessly, holds one at a barrier or at its end, or waits for
// locks in a cyclic order, and that each cycle finds some lock taken. Then each holder, having
// started, comes to release its lock, and so all end under OBE. Only coherence is assumed.
#include <unordered_set>

#include "checker/progress/graph.hpp"
#include "checker/progress/searches.hpp"

namespace shoal::progress {
namespace {

class LockProof {
 public:
  LockProof(const Inquiry& inquiry, bool has_locks, const Budget& budget)
      : slice_(inquiry.slice),
        assumed_(inquiry.assumed),
        mover_(slice_, {}, budget),
        has_locks_(has_locks) {}

  /// The weakest model under which the test is shown to end.
  std::optional<Scheduler> prove() {
    do {
      has_learned_ = waits_ = false;
      std::unordered_set<std::uint64_t> followed;
      for (std::uint32_t id = 0; id < slice_.system.invocations.size(); ++id) {
        State first;
        mover_.move(id, first.thread);
        const auto start =
            mix(mover_.hash(id, first.thread), slice_.system.invocations[id].routine);
        if (followed.insert(start).second && !follow(id, std::move(first))) return std::nullopt;
      }
    } while (has_learned_);
    if (has_cycle(nestings_)) return std::nullopt;
    return waits_ ? Scheduler::Obe : Scheduler::Unfair;
  }

 private:
  static constexpr std::uint32_t finds_taken = 1;  // The labels of edges.
  static constexpr std::uint32_t takes = 2;

  struct Lock {
    std::uint32_t number;
    std::set<Value> values;  // With the first.
  };
  struct State {
    Thread thread{};
    std::map<Address, Value> held{};
  };
  using Emit = std::function<void(State, std::uint32_t)>;

  bool follow(std::uint32_t id, State first) {
    const auto hash = [&](const State& state) {
      std::uint64_t sum = mover_.hash(id, state.thread);
      for (const auto& [word, value] : state.held) sum += scramble({word.hash(), value.key()});
      return sum;
    };
    const Graph graph = reachable_from(std::move(first), hash, [&](const State& state, auto emit) {
      mover_.spend(30);
      is_broken_ = is_broken_ || !expand(id, state, emit);
    });
    if (is_broken_) return false;
    if (!has_cycle(graph)) return true;
    waits_ = true;
    return !has_cycle(graph, finds_taken) && !has_cycle(graph, 0, takes);
  }

  bool expand(std::uint32_t id, const State& state, const Emit& emit) {
    const Thread& thread = state.thread;
    const auto go_on = [&](Value found) {
      State next = state;
      mover_.move(id, next.thread, found);
      emit(std::move(next), 0);
      return true;
    };
    if (thread.next == Move::End) return state.held.empty();
    if (thread.next == Move::Barrier) return state.held.empty() && go_on(0);
    if (thread.next == Move::Fork) return go_on(0) && go_on(1);
    if (thread.next == Move::Loop) return go_on(0);
    if (thread.next == Move::Havoc || !thread.is_word_known) {
      const auto lock = locks_.lower_bound({thread.word.memory, 0, {}});
      const bool may_hit = lock != locks_.end() && lock->first.memory == thread.word.memory;
      return (thread.next == Move::Load || !may_hit) && go_on(Value::undefined());
    }
    const StepRole& role = slice_.role(id, thread.at);
    if (has_locks_ && thread.next == Move::Atomic && role.steers && role.in_loop &&
        !locks_.contains(thread.word)) {
      const Value first = mover_.initial(thread.word, false);
      if (!first.defined()) return false;
      locks_[thread.word] = {static_cast<std::uint32_t>(nestings_.size()), {first}};
      nestings_.emplace_back();
      has_learned_ = true;
    }
    const auto lock = locks_.find(thread.word);
    return lock == locks_.end() ? go_on(Value::undefined()) : touch(id, state, lock->second, emit);
  }

  bool touch(std::uint32_t id, const State& state, Lock& lock, const Emit& emit) {
    const Address word = state.thread.word;
    const Move move = state.thread.next;
    if (move == Move::Load && assumed_.poisons_incoherent() &&
        !slice_.system.memories[word.memory].tags.has(Tag::Glc))
      return false;
    const Value free = mover_.initial(word, false);
    const auto held = state.held.find(word);
    const bool holds = held != state.held.end();
    if (!holds && move == Move::Store) return false;
    for (const auto& [outer, value] : state.held) {
      if (!holds) nestings_[locks_.at(outer).number].push_back({lock.number, 0});
    }
    for (const Value found : holds ? std::set{held->second} : lock.values) {
      State next = state;
      const Value left = mover_.move(id, next.thread, found).value_or(found);
      if (!holds && found != free) {
        if (left != found) return false;
        emit(std::move(next), finds_taken);
        continue;
      }
      if (!left.defined()) return false;
      has_learned_ |= lock.values.insert(left).second;
      left == free ? void(next.held.erase(word)) : void(next.held[word] = left);
      emit(std::move(next), holds || left == free ? 0 : takes);
    }
    return true;
  }

  const Slice& slice_;
  const Assumptions& assumed_;
  Mover mover_;
  bool has_locks_;
  std::map<Address, Lock> locks_;
  Graph nestings_;  // From each lock to those that are sought while it is held.
  bool has_learned_ = false;
  bool waits_ = false;
  bool is_broken_ = false;
};

}  // namespace

void prove_by_locks(const Inquiry& inquiry, const Budget& budget) {
  if (!inquiry.assumed.direct3d) return;
  for (const bool has_locks : {false, true}) {
    if (const std::optional<Scheduler> enough = LockProof(inquiry, has_locks, budget).prove())
      return inquiry.answers.ends_under(*enough);
  }
}

}  // namespace shoal::progress
