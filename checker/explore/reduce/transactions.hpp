// The `transactions` reduction (Lipton, "Reduction", 1975): a retry loop or a critical section is
// one step, and where all such steps on a word commute, one order stands for all.
//
// Side condition: a retry loop changes its word at most once, to a function of the value that it
// replaces, and then makes only blind atomics. A critical section takes a lock that no other can
// take until it is released, and its fences hand each word on to the next holder. Either leaves the
// invocation in one state, whatever it found. Any other access to one of the words is ordered with
// the transaction, without the help of the lock. Coherence then puts the transactions on a word in
// some order, so the run stands for the executions of a weak model too.
//
// A retry loop that does use what it replaced is a draw of tickets.hpp, if it exchanges or adds a
// constant. Its rounds may store to other words, as long as the last overwrites what the others
// left.
#pragma once

#include <functional>
#include <map>
#include <unordered_map>

#include "checker/explore/reduce/commutation.hpp"
#include "checker/explore/reduce/summary.hpp"

namespace shoal::explore {

class Tickets;

class Transactions {
 public:
  /// `hot` marks the steps at which one is looked for.
  Transactions(Machine& machine, Tickets& tickets, const std::vector<bool>& hot)
      : machine_(machine), tickets_(tickets), hot_(hot) {}

  /// If the invocation's next access begins a transaction, this takes all of it and gives true.
  /// `store` is to make a store of the invocation's, at the step where that stands.
  bool take(std::uint32_t id, const Address& address,
            const std::function<void(exec::Access<Cell>, Cell)>& store);
  /// Whether the side condition holds of all that have been taken.
  bool finish();

 private:
  /// The transactions that use one word in one way, between two other writes to it.
  struct Batch {
    WordId word;
    Summary::Role role;
    std::uint32_t lock;    // The batch of the first part, where this is a later one.
    std::uint32_t writer;  // The group that wrote before it.
    std::uint32_t member;  // The first invocation.
    Cell latest{};
    std::uint32_t loader = none;
    bool has_several_members = false;
    bool has_several_groups = false;
  };
  struct Lock {
    WordId released;
    Cell held;
    bool has_one_value = true;
    bool needs_one_value = false;
    std::vector<std::vector<Tags>> openings{};
    std::vector<std::vector<Tags>> closings{};
  };

  std::optional<Summary> find(std::uint32_t id, const Address& address);
  bool is_fit(const Site& site, const Summary& summary);
  bool draw(std::uint32_t id, Summary& summary);
  void apply(std::uint32_t id, const Summary& summary);
  std::uint32_t join_batch(std::uint32_t id, const Summary::Part& part, std::uint32_t lock);
  void note_section(std::uint32_t id, std::uint32_t batch, WordId released,
                    const Summary::Section& section);
  [[nodiscard]] std::vector<Tags> tags_of(std::uint32_t id, const Fences& fences) const;
  [[nodiscard]] bool is_sound(const Batch& batch) const;

  Machine& machine_;
  Tickets& tickets_;
  const std::vector<bool>& hot_;
  std::map<std::uint32_t, Transaction> kinds_;  // Of the latest that began at each step.
  std::map<std::uint32_t, unsigned> misses_;
  std::vector<Batch> batches_;
  std::unordered_map<WordId, std::uint32_t> open_;
  std::unordered_map<std::uint32_t, Lock> locks_;  // By batch.
  Operations operations_;                          // Their places are the batches.
  bool is_broken_ = false;
};

}  // namespace shoal::explore
