// Runs a batch of instances, one in each lane. In each round the invocations take turns in a random
// order, and in a turn each lane tosses its own coins for the accesses that could happen.
#pragma once

#include <functional>
#include <span>

#include "checker/run/sim/memory.hpp"
#include "checker/run/sim/program.hpp"
#include "model/results/histogram.hpp"

namespace shoal::sim {

class Machine {
 public:
  Machine(const System& system, const Programs& programs, unsigned width, bool ignores_glc);

  /// What it adds depends only on `seed` and `lanes`. It calls `check_time` now and then.
  void run(std::uint64_t seed, Mask lanes, Histogram& histogram,
           const std::function<void()>& check_time);

 private:
  struct Thread {
    const Program* program;
    std::uint32_t group;
    RowId first_row;
    std::size_t first_mask;  // The lanes at each block, those at the end, and each op's done lanes.
    Mask running = 0;
    Mask arrived = 0;   // At a barrier.
    Mask released = 0;  // From that barrier.
    std::uint64_t temper = 0;
    Mask at_wave = 0;
    Mask exchanged = 0;                               // It has its result, and may go on.
    std::vector<std::pair<const Op*, Mask>> waits{};  // The parts of `at_wave`.
  };

  struct Group {
    std::vector<std::uint32_t> members{};
    Mask syncs_globally = 0;  // The barrier that is being waited at.
    bool has_news = false;
  };

  // machine.cpp
  void start(Mask lanes);
  Mask play_round(bool in_a_hurry, const std::function<void()>& check_time);
  void take_turn(Thread& thread, bool in_a_hurry);
  Mask advance(Thread& thread, const Block& block, Mask here, Mask* done, bool in_a_hurry);
  void release_barrier(std::uint32_t id);
  Mask find_stuck(Mask lanes);
  void count_states(Mask lanes, Histogram& histogram);

  // perform.cpp
  /// Gives the lanes in which it is done.
  Mask perform(Thread& thread, const Op& op, Mask lanes);
  Mask perform_sync(Thread& thread, const step::Fence& fence, Mask lanes);
  void perform_on_array(const Thread& thread, const Op& op, step::SlotRange array, Mask lanes);
  template <class Access>
  void for_each_word(const Thread& thread, const Op& op, Mask lanes, const Access& access);
  /// Where the test is undefined, each lane goes its own way.
  Mask nonzero(const Thread& thread, Ref test, Mask lanes);

  // waves.cpp
  Mask perform_wave(Thread& thread, const Op& op, Mask lanes);
  void release_waves(const Group& group);
  void exchange(std::span<const std::uint32_t> members, const Action* action, unsigned lane);

  static RowId row(const Thread& thread, Ref ref) {
    return ref.is_constant ? ref.row : thread.first_row + ref.row;
  }

  const System& system_;
  const Programs& programs_;
  Random random_;
  Rows rows_;
  WeakMemory memory_;
  RowId register_rows_;
  std::vector<Thread> threads_;
  std::vector<Group> groups_;
  std::vector<Mask> masks_;
  std::vector<std::uint32_t> turns_;
  Mask lanes_ = 0;
  unsigned drift_rarity_ = 0;
  std::array<std::uint64_t, max_lanes> fingerprints_{};
  std::vector<RowId> probed_;
  std::vector<Value> state_;
};

}  // namespace shoal::sim
