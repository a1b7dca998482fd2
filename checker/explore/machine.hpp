// One run of a dispatch. Invocations run freely until each is finished, held at a barrier, or
// *parked* before a step whose order or outcome is a choice. The caller makes those choices.
#pragma once

#include <vector>

#include "checker/exec/interpreter.hpp"
#include "checker/explore/memory.hpp"
#include "checker/explore/precedence.hpp"
#include "checker/support/budget.hpp"

namespace shoal::explore {

/// A run is given up once its invocations have parked this often each, on average.
inline constexpr std::size_t max_turns_each = 256;

/// What all the runs of one check share.
struct Session {
  const Plan& plan;
  const Budget& budget;
  Progress* progress;
  Conflicts conflicts;
  term::Terms terms{};
  Precedence precedence{};
  std::uint64_t work = 0;  // About one for each step.
  std::uint64_t max_work = 0;

  /// Throws if the work or the time is used up.
  void spend(std::uint64_t amount);
};

class Machine {
 public:
  /// `trial` is null in a proof, which keeps `any` words as terms.
  Machine(Session& session, const Trial* trial);

  /// Runs until nothing can, and gives the invocations that have parked meanwhile.
  std::vector<std::uint32_t> run_ready();
  /// Lets a parked invocation take its step. At a fork, `taken` says which way.
  void resume(std::uint32_t invocation, bool taken = false);

  /// Parked at a test of an undefined value, and not at a conflicting access.
  [[nodiscard]] bool at_fork(std::uint32_t invocation) const {
    return threads_[invocation].at_fork;
  }
  /// Whether it would come back to where it is, as it is, having read one word and changed nothing.
  bool would_wait(std::uint32_t invocation) { return spins(invocation, false); }
  [[nodiscard]] bool at_shared_memory(std::uint32_t invocation) const;
  /// Equal for two parked invocations only if they could swap places.
  [[nodiscard]] std::uint64_t signature(std::uint32_t invocation) const;
  /// Equal for two settled machines only if they have the same futures.
  std::uint64_t fingerprint();

  [[nodiscard]] bool finished() const { return running_ == 0; }
  [[nodiscard]] bool diverged() const { return diverged_; }
  /// One for each name of the question.
  std::vector<Cell> finals();

  RunMemory memory;

 private:
  struct Thread : exec::Thread<Cell> {
    std::vector<std::uint32_t> rounds{};  // Of each loop with a barrier.
    std::uint32_t reads = 0;
    std::uint32_t laps = 0;           // Jumps back since it last parked.
    std::uint32_t last_write = none;  // The step of its latest atomic that wrote.
    Precedence::Node last_node = 0;
    std::optional<Space> last_load{};   // If that was a load, with no sync since.
    std::array<bool, 2> unpublished{};  // It has accesses that no barrier has ordered.
    bool at_fork = false;
    bool is_finished = false;
    std::optional<bool> permit{};  // To take the step that it parked at.
  };

  struct Gathering {
    std::vector<std::uint32_t> arrived{};
    std::size_t finished = 0;
    std::vector<std::uint32_t> just_finished{};  // Since the last barrier.
  };

  class Effects;    // What the interpreter asks of memory in a run,
  class Lookahead;  // and in a round that is only tried.

  void run_thread(std::uint32_t id);
  bool park(std::uint32_t id, bool at_fork);
  bool may_access(std::uint32_t id);
  void note_access(std::uint32_t id, const Address& address);
  void end_thread(std::uint32_t id);
  void try_barrier(std::uint32_t group);
  bool spins(std::uint32_t id, bool on_any_words);
  [[nodiscard]] std::uint64_t hash_of(std::uint32_t id) const;
  [[nodiscard]] Site site_of(std::uint32_t id, std::uint32_t at) const;
  [[nodiscard]] Address address_of(std::uint32_t id, MemoryId memory,
                                   const Place<Cell>& place) const;
  [[nodiscard]] const Routine& routine_of(std::uint32_t id) const {
    return system_.routines[system_.invocations[id].routine];
  }

  Session& session_;
  const Plan& plan_;
  const System& system_;
  const Trial* trial_;
  std::vector<Thread> threads_;
  std::vector<Gathering> gatherings_;
  std::vector<std::uint32_t> ready_;  // The next to run is last.
  std::vector<std::uint32_t> parked_;
  std::vector<Cell> finals_;
  std::size_t running_;
  std::uint64_t shadow_work_ = 0;
  bool diverged_ = false;
};

}  // namespace shoal::explore
