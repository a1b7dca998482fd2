// One run of a dispatch. Invocations run freely until each is finished, held at a barrier, or
// *parked* before a step whose order or outcome is a choice. The caller makes those choices, and
// may copy the machine to make them in several ways.
#pragma once

#include <vector>

#include "checker/exec/interpreter.hpp"
#include "checker/explore/memory.hpp"
#include "checker/explore/reduce/arms.hpp"
#include "checker/explore/reduce/payloads.hpp"
#include "checker/explore/session.hpp"

namespace shoal::explore {

class Tickets;
class Transactions;

/// A run is given up once its invocations have parked this often each, on average.
inline constexpr std::size_t max_turns_each = 256;

class Machine {
 public:
  struct Thread : exec::Thread<Cell> {
    std::vector<std::uint32_t> rounds{};  // Of each loop with a barrier.
    std::uint32_t reads = 0;
    std::uint32_t accesses = 0;
    std::uint32_t summed_up = 0;      // Its draws and transactions.
    std::uint32_t laps = 0;           // Jumps back since it last parked.
    std::uint32_t last_write = none;  // The step of its latest atomic that wrote.
    WordId word = none;               // At which it is parked.
    NodeId node = none;               // Where it last stopped, if the run keeps a graph.
    Precedence::Trail trail{};
    Precedence::Node origin = 0;        // Its trail before it last parked.
    std::array<bool, 2> unpublished{};  // It has accesses that no barrier has ordered.
    bool at_fork = false;
    bool at_barrier = false;
    bool at_wave = false;
    bool is_finished = false;
    bool in_phase = false;         // See value_sets.hpp.
    std::optional<bool> permit{};  // To take the step that it parked at.
    Member member{};
    Arms arms{};
  };

  struct Gathering {
    std::vector<std::uint32_t> arrived{};
    std::size_t finished = 0;
    std::vector<std::uint32_t> just_finished{};  // Since the last barrier.
    std::uint32_t conflicting_member = none;     // The first to make a conflicting access.
  };

  /// `trial` is null in a proof, which keeps `any` words as terms. Conflicts are noted in `found`,
  /// and invocations park at the steps that are marked there, unless the run has `tickets`.
  Machine(Session& shared, const Trial* trial, Conflicts& found);
  Machine(Session& shared, const Trial* trial) : Machine(shared, trial, shared.conflicts) {}

  /// Runs until nothing can, and gives the invocations that have parked meanwhile.
  std::vector<std::uint32_t> run_ready();
  /// Lets a parked invocation take its step. At a fork, `taken` says which way.
  void resume(std::uint32_t invocation, bool taken = false);

  /// Parked at a test of an undefined value, and not at a conflicting access.
  [[nodiscard]] bool at_fork(std::uint32_t invocation) const { return threads[invocation].at_fork; }
  /// Whether it would come back to where it is, as it is, having read one word and changed nothing.
  bool would_wait(std::uint32_t invocation) { return spins(invocation, false); }

  [[nodiscard]] bool finished() const { return running_ == 0; }
  [[nodiscard]] bool diverged() const { return diverged_; }
  /// One for each name of the question.
  std::vector<Cell> finals();
  /// The same for the registers of those that have ended.
  [[nodiscard]] const std::vector<Cell>& final_registers() const { return finals_; }

  /// A hash of its step and its live registers.
  [[nodiscard]] std::uint64_t local_state(std::uint32_t id) const;
  [[nodiscard]] Site site_of(std::uint32_t id, std::uint32_t at) const;
  [[nodiscard]] Site site_of(std::uint32_t id) const { return site_of(id, threads[id].at); }
  [[nodiscard]] const StepPlan& step_of(std::uint32_t id) const {
    return plan.of(id).steps[threads[id].at];
  }
  [[nodiscard]] Address address_of(std::uint32_t id, MemoryId memory,
                                   const Place<Cell>& place) const;
  [[nodiscard]] const Routine& routine_of(std::uint32_t id) const {
    return plan.system.routines[plan.system.invocations[id].routine];
  }
  /// The options of the barrier at which it stands.
  [[nodiscard]] Tags barrier_of(std::uint32_t id) const {
    return std::get<step::Fence>(routine_of(id).steps[threads[id].at].action).tags;
  }
  [[nodiscard]] std::uint32_t group_of(std::uint32_t id) const {
    return plan.population.group_of[id];
  }
  /// Moves an invocation that has stopped to its node of the graph, if the run keeps one.
  void note_stop(std::uint32_t id);
  /// Notes in the graph, if the run keeps one, that the invocation touches a word.
  void note_touch(std::uint32_t id, WordId word, std::uint8_t how);

  Session& session;
  const Plan& plan;
  RunMemory memory;
  std::vector<Thread> threads;
  std::vector<Gathering> gatherings;
  Parties parties;
  Tickets* tickets = nullptr;
  Transactions* transactions = nullptr;  // Only together with tickets.
  bool keeps_graph = false;

 private:
  class Effects;    // What the interpreter asks of values and of memory in a run,
  class Lookahead;  // and in a round that is only tried.

  void run_thread(std::uint32_t id);
  bool park(std::uint32_t id, WordId word);
  void arrive(std::uint32_t id);
  void end_thread(std::uint32_t id);
  void try_wave(std::uint32_t id, Effects& values);
  void try_barrier(std::uint32_t group);
  bool spins(std::uint32_t id, bool on_any_words);

  const Trial* trial_;
  Conflicts& conflicts_;
  std::vector<std::uint32_t> ready_;  // The next to run is last.
  std::vector<std::uint32_t> parked_;
  std::vector<Cell> finals_;
  std::size_t running_;
  std::uint64_t shadow_work_ = 0;
  bool diverged_ = false;
};

}  // namespace shoal::explore
