// A sequentially consistent run of a Slice. The caller says who moves.
#pragma once

#include <set>
#include <unordered_map>

#include "checker/progress/mover.hpp"
#include "checker/progress/units.hpp"

namespace shoal::progress {

/// A move that was made.
struct Record {
  std::uint32_t invocation;
  Move move;
  std::uint32_t step;
  Address word;
  Value found{};
  std::optional<Value> written{};

  [[nodiscard]] bool changes() const {
    return move == Move::Havoc || (written && written != found);
  }
};

struct MachineRules {
  /// A load of another group's write is undefined, unless the memory is globally coherent.
  bool poisons_incoherent = false;
  /// The words that count in the hash from the start. Others count once their value is used.
  const std::set<Address>* watched = nullptr;
  /// Whether a load gives an undefined value, whatever the word holds.
  std::function<bool(std::uint32_t invocation, const Thread&)> hides{};
};

class Machine {
 public:
  /// It refers to both. Throws OutOfReach for a barrier that has several scopes.
  Machine(Mover& mover, const MachineRules& rules);

  [[nodiscard]] const Thread& thread(std::uint32_t id) const { return members_[id].thread; }
  [[nodiscard]] bool has_ended(std::uint32_t id) const { return thread(id).next == Move::End; }
  [[nodiscard]] bool has_started(std::uint32_t id) const { return members_[id].has_started; }
  [[nodiscard]] bool is_at_barrier(std::uint32_t id) const { return members_[id].has_arrived; }
  [[nodiscard]] bool can_move(std::uint32_t id) const;
  [[nodiscard]] bool is_finished() const { return running_ == 0; }
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(members_.size()); }
  [[nodiscard]] Mover& mover() const { return *mover_; }

  /// Brings an invocation to its first move. No other can tell.
  void prepare(std::uint32_t id);
  /// `way` is for a fork. Arriving at a barrier is a move, and leaving it is not.
  Record move(std::uint32_t id, bool way = false);

  /// The sum of these stands for the state.
  [[nodiscard]] std::uint64_t hash_of(std::uint32_t id) const;
  [[nodiscard]] std::uint64_t hash_of_memory() const { return hash_; }
  [[nodiscard]] std::size_t words_watched() const { return watched_; }
  [[nodiscard]] std::size_t words() const { return cells_.size(); }

 private:
  struct Member {
    Thread thread{};
    bool has_started = false;
    bool has_arrived = false;
  };
  struct Cell {
    Value value;
    std::uint32_t writer = none;  // The group, if that could make a load incoherent.
    bool is_watched = false;
  };
  struct Group {
    std::vector<std::uint32_t> arrived{};
    std::uint32_t expected = 0;
  };

  Cell& cell_at(const Address& word);
  void count(const Address& word, const Cell& cell, bool is_added);
  void set(const Address& word, Cell& cell, Value value, std::uint32_t group);
  void access(Record& record);
  void havoc(const Address& memory);
  std::optional<Value> advance(std::uint32_t id, Value found = {});
  void arrive(std::uint32_t id);
  void arrive_at_numbered(std::uint32_t id, const step::Fence& fence);
  void open_wave(std::uint32_t id);
  void open_barrier(std::uint32_t group);
  [[nodiscard]] const step::Fence& fence_of(std::uint32_t id) const;

  Mover* mover_;
  const MachineRules* rules_;
  std::vector<Member> members_;
  std::vector<Group> groups_;
  std::unordered_map<Address, Cell, HashAddress> cells_;
  std::set<Address> havocs_;
  /// For each number of a barrier and each invocation that has it, how many times the barrier has
  /// opened without it.
  std::map<std::uint32_t, std::map<std::uint32_t, std::uint32_t>> credits_;
  std::uint64_t hash_ = 0;
  std::size_t watched_ = 0;
  std::size_t running_;
};

}  // namespace shoal::progress
