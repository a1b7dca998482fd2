#include "checker/run/host/worker.hpp"

#include <thread>
#include <utility>

#include "checker/exec/waves.hpp"
#include "checker/exec/words.hpp"
#include "model/support/invariant.hpp"

namespace shoal::host {
namespace {

constexpr auto relaxed = std::memory_order_relaxed;
constexpr std::uint64_t one_ended = std::uint64_t{1} << 32;
constexpr std::uint64_t turns_between_yields = 4096;

}  // namespace

Worker::Worker(Arena& arena, std::size_t index, std::size_t count, std::uint64_t seed)
    : arena_(arena), random_(seed) {
  const System& system = arena.system;
  if (!system.wave_sizes.empty()) wave_size_ = system.wave_sizes.front();
  std::vector<std::uint32_t> places(system.invocations.size(), all_ones);  // In `strands_`.
  for (std::size_t id = 0, waves = 0; id < system.invocations.size(); ++id) {
    const Invocation& invocation = system.invocations[id];
    if (invocation.member % wave_size_ == 0) ++waves;
    if ((waves - 1) % count != index) continue;
    places[id] = static_cast<std::uint32_t>(strands_.size());
    strands_.push_back({&invocation, &system.routines[invocation.routine]});
  }
  for (std::uint32_t name = 0; name < system.probes.size(); ++name) {
    const auto* probe = std::get_if<RegisterProbe>(&system.probes[name]);
    if (probe != nullptr && places[probe->invocation] != all_ones)
      strands_[places[probe->invocation]].names.push_back(name);
  }
}

bool Worker::run(std::size_t instance, const std::function<bool()>& give_up) {
  instance_ = instance;
  running_.clear();
  for (Strand& strand : strands_) {
    strand.thread.slots.clear();
    strand.awaited.reset();
    strand.at_wave = strand.has_ended = false;
    running_.push_back(&strand);
  }
  for (std::uint64_t turn = 1; !running_.empty(); ++turn) {
    Strand*& strand = running_[running_.size() == 1 ? 0 : random_.below(running_.size())];
    if (take_turn(*strand)) {
      for (const std::uint32_t name : strand->names) {
        arena_.finals[name * arena_.memory.instances() + instance] =
            strand->thread.slots[std::get<RegisterProbe>(arena_.system.probes[name]).slot];
      }
      if (!arena_.gates.empty()) report(*strand, one_ended);
      strand = running_.back();
      running_.pop_back();
    }
    if (turn % turns_between_yields == 0) {
      if (give_up()) return false;
      std::this_thread::yield();
    }
  }
  return true;
}

class Worker::Effects {
 public:
  using Access = exec::Access<Value>;

  Effects(Worker& worker, Strand& strand) : worker_(worker), strand_(strand) {}

  Value fetch(MemoryId memory, Value index) {
    return value_of(worker_.variable_at(strand_, memory, {index.word()}).load(relaxed));
  }
  Value load(const Access& access) { return value_of(variable(access).load(relaxed)); }
  void store(const Access& access, Value value) {
    const auto lock = lock_writes();
    if (holds(access.when)) variable(access).store(value.key(), relaxed);
  }

  void modify(const Access& access, auto effect) {
    const auto lock = lock_writes();
    Variable& word = variable(access);
    for (std::uint64_t seen = word.load(relaxed);;) {
      const auto [value, when, step] = effect(value_of(seen));
      if (!holds(when) || word.compare_exchange_strong(seen, value.key(), relaxed)) return;
    }
  }

  bool havoc(const step::Havoc& step, Value when) {
    HostMemory& memory = worker_.arena_.memory;
    const std::size_t words = holds(when) ? memory.size_of(step.memory) : 0;
    for (std::size_t index = 0; index < words; ++index) {
      memory.at(step.memory, strand_.invocation->group, index, worker_.instance_)
          .store(Value::undefined().key(), relaxed);
    }
    return true;
  }

  bool fence(const step::Fence& step) {
    if (step.tags != Tags{}) std::atomic_thread_fence(std::memory_order_seq_cst);
    if (!step.barrier) return true;
    const Gate& gate = worker_.gate_of(strand_);
    if (!strand_.awaited) {
      strand_.awaited = gate.openings.load();
      worker_.report(strand_, 1);
    }
    if (gate.openings.load() == *strand_.awaited) return false;
    strand_.awaited.reset();
    return true;
  }

  std::optional<bool> branch(const step::Jump& /*step*/, Value test) { return holds(test); }

  void await_wave() { strand_.at_wave = true; }
  static constexpr bool nests_atomics = true;

 private:
  [[nodiscard]] std::unique_lock<std::recursive_mutex> lock_writes() const {
    std::unique_lock lock(worker_.arena_.lock, std::defer_lock);
    if (worker_.arena_.locks_writes) lock.lock();
    return lock;
  }
  bool holds(Value test) {
    return test.defined() ? test.word() != 0 : (worker_.random_.bits() & 1) != 0;
  }
  Variable& variable(const Access& access) {
    return worker_.variable_at(strand_, access.memory, exec::words_of(access.place));
  }

  Worker& worker_;
  Strand& strand_;
};

bool Worker::take_turn(Strand& strand) {
  exec::Words<Random&> words{random_};
  Effects effects(*this, strand);
  exec::Interpreter interpreter(words, effects, *strand.routine, strand.thread);
  if (strand.thread.slots.empty()) interpreter.start(*strand.invocation);
  exec::Pause pause = interpreter.run();
  while (pause == exec::Pause::Accessed && keeps_turn()) pause = interpreter.run();
  strand.has_ended = pause == exec::Pause::Ended;
  if (strand.at_wave) open_wave(strand);
  return strand.has_ended;
}

void Worker::open_wave(Strand& member) {
  Strand* first = &member - member.invocation->member % wave_size_;
  const std::size_t after =
      arena_.group_sizes[first->invocation->group] - first->invocation->member;
  const std::span lanes(first, std::min<std::size_t>(wave_size_, after));
  // A lane whose barrier has opened is no longer held by it.
  const auto is_still = [&](const Strand& lane) {
    return lane.at_wave || lane.has_ended ||
           (lane.awaited && *lane.awaited == gate_of(lane).openings.load());
  };
  if (!std::all_of(lanes.begin(), lanes.end(), is_still)) return;
  std::vector<exec::Thread<Value>*> waiting;
  for (Strand& lane : lanes) waiting.push_back(lane.at_wave ? &lane.thread : nullptr);
  exec::Words<Random&> words{random_};
  exec::take_wave_step(words, *member.routine, waiting);
  for (std::size_t i = 0; i < lanes.size(); ++i) lanes[i].at_wave &= waiting[i] == nullptr;
}

Variable& Worker::variable_at(const Strand& strand, MemoryId memory, const Place<Word>& place) {
  std::size_t index = place[0];
  if (!arena_.system.memories[memory].size) {
    auto known = indices_.find({memory, place});
    if (known == indices_.end())
      known = indices_.insert({{memory, place}, arena_.memory.index_of(memory, place)}).first;
    index = known->second;
  }
  SHOAL_ASSERT(index < arena_.memory.size_of(memory));
  return arena_.memory.at(memory, strand.invocation->group, index, instance_);
}

Gate& Worker::gate_of(const Strand& strand) {
  return arena_.gates[instance_ * arena_.group_sizes.size() + strand.invocation->group];
}

/// The last of a group to wait or to end opens the gate.
void Worker::report(const Strand& strand, std::uint64_t change) {
  Gate& gate = gate_of(strand);
  const std::uint64_t count = gate.count += change;
  const std::uint64_t waiting = count % one_ended;
  if (waiting + count / one_ended != arena_.group_sizes[strand.invocation->group]) return;
  gate.count -= waiting;
  ++gate.openings;
}

}  // namespace shoal::host
