// One thread of the host, which runs its share of an instance's invocations by turns.
#pragma once

#include <functional>

#include "checker/exec/interpreter.hpp"
#include "checker/run/host/memory.hpp"
#include "checker/run/random.hpp"
#include "model/ir/waves.hpp"

namespace shoal::host {

/// The barriers of one group in one instance.
struct Gate {
  std::atomic<std::uint64_t> count{0};  // Invocations that have ended << 32, plus those waiting.
  std::atomic<std::uint32_t> openings{0};
};

/// What the threads share.
struct Arena {
  const System& system;
  HostMemory memory;
  std::vector<std::uint32_t> group_sizes{};
  std::vector<Gate> gates{};    // By instance, then group.
  std::vector<Value> finals{};  // By name, then instance.

  std::atomic<std::uint64_t> arrivals{0};  // At the start of an instance.
  std::atomic<bool> stop{false};
  /// If there are atomics on 64 bits, each write holds the lock.
  bool locks_writes = has_wide_atomics(system);
  std::recursive_mutex lock{};
};

class Worker {
 public:
  /// It takes every `count`th invocation, or wave if there are any, from the one numbered `index`.
  Worker(Arena& arena, std::size_t index, std::size_t count, std::uint64_t seed);

  /// Gives false if some invocation has not ended by the time that `give_up` says so.
  bool run(std::size_t instance, const std::function<bool()>& give_up);

 private:
  struct Strand {
    const Invocation* invocation;
    const Routine* routine;
    exec::Thread<Value> thread{};
    std::vector<std::uint32_t> names{};      // Those of the question that are its registers.
    std::optional<std::uint32_t> awaited{};  // The gate's openings when it came to the barrier.
    bool at_wave = false;
    bool has_ended = false;
  };

  class Effects;  // What the interpreter asks of memory.

  /// Gives whether the invocation has ended.
  bool take_turn(Strand& strand);
  void open_wave(Strand& member);
  void report(const Strand& strand, std::uint64_t change);
  bool keeps_turn() { return running_.size() == 1 || (random_.bits() & 1) != 0; }
  Gate& gate_of(const Strand& strand);
  Variable& variable_at(const Strand& strand, MemoryId memory, const Place<Word>& place);

  Arena& arena_;
  Random random_;
  std::vector<Strand> strands_;
  std::vector<Strand*> running_;
  std::size_t instance_ = 0;
  Word wave_size_ = 1;
  /// What HostMemory::index_of has said, since its lock would order the accesses.
  std::map<std::pair<MemoryId, Place<Word>>, std::size_t> indices_;
};

}  // namespace shoal::host
