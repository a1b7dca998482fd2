#include "checker/run/host/worker.hpp"

#include <thread>
#include <utility>

#include "model/ir/local_steps.hpp"

namespace shoal::host {
namespace {

constexpr auto relaxed = std::memory_order_relaxed;
constexpr std::uint64_t one_ended = std::uint64_t{1} << 32;
constexpr std::uint64_t turns_between_yields = 4096;

}  // namespace

Worker::Worker(Arena& arena, std::size_t index, std::size_t count, std::uint64_t seed)
    : arena_(arena), random_(seed) {
  const System& system = arena.system;
  for (std::size_t id = index; id < system.invocations.size(); id += count) {
    const Routine& routine = system.routines[system.invocations[id].routine];
    strands_.push_back({&system.invocations[id], &routine, std::vector<Value>(routine.slots)});
  }
  for (std::uint32_t name = 0; name < system.probes.size(); ++name) {
    const auto* probe = std::get_if<RegisterProbe>(&system.probes[name]);
    if (probe != nullptr && probe->invocation % count == index)
      strands_[probe->invocation / count].names.push_back(name);
  }
}

bool Worker::run(std::size_t instance, const std::function<bool()>& give_up) {
  instance_ = instance;
  running_.clear();
  for (Strand& strand : strands_) {
    start_slots(strand.slots, *strand.invocation);
    strand.at = 0;
    strand.awaited.reset();
    running_.push_back(&strand);
  }
  for (std::uint64_t turn = 1; !running_.empty(); ++turn) {
    Strand*& strand = running_[running_.size() == 1 ? 0 : random_.below(running_.size())];
    take_turn(*strand);
    if (strand->at == strand->routine->steps.size()) {
      for (const std::uint32_t name : strand->names) {
        arena_.finals[name * arena_.memory.instances() + instance] =
            strand->slots[std::get<RegisterProbe>(arena_.system.probes[name]).slot];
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

void Worker::take_turn(Strand& strand) {
  const std::vector<Step>& steps = strand.routine->steps;
  const auto take_any = [&](const auto& step) {
    if constexpr (requires { take_step(strand.slots, step); }) take_step(strand.slots, step);
    if constexpr (requires { take(strand, step); }) return take(strand, step);
    return true;  // An Update is reached only when its Read was out of bounds.
  };
  while (strand.at < steps.size() && std::visit(take_any, steps[strand.at++].action)) {
  }
}

bool Worker::holds(const Strand& strand, const Argument& test) {
  const Value value = value_in(strand.slots, test);
  return value.defined() ? value.word() != 0 : (random_.bits() & 1) != 0;
}

Variable& Worker::variable_at(const Strand& strand, MemoryId memory, const Place<Argument>& where) {
  const Place<Word> place = place_in(strand.slots, where);
  std::size_t index = place[0];
  if (!arena_.system.memories[memory].size) {
    auto known = indices_.find({memory, place});
    if (known == indices_.end())
      known = indices_.insert({{memory, place}, arena_.memory.index_of(memory, place)}).first;
    index = known->second;
  }
  return arena_.memory.at(memory, strand.invocation->group, index, instance_);
}

bool Worker::take(Strand& strand, const step::Jump& step) {
  if (!holds(strand, step.test)) return true;
  return std::exchange(strand.at, step.target) <= step.target;
}

bool Worker::take(Strand& strand, const step::Read& step) {
  if (!holds(strand, step.when)) {
    strand.slots[step.result] = value_in(strand.slots, step.otherwise);
    return true;
  }
  Variable& variable = variable_at(strand, step.memory, step.place);
  if (step.tags.has(Tag::Atomic)) {
    modify(strand, step.result, variable);
  } else {
    strand.slots[step.result] = value_of(variable.load(relaxed));
  }
  return keeps_turn();
}

/// Runs the steps from an atomic's read to its write, until the exchange succeeds.
void Worker::modify(Strand& strand, Slot old, Variable& variable) {
  const std::vector<Step>& steps = strand.routine->steps;
  const std::uint32_t first = strand.at;
  std::uint64_t seen = variable.load(relaxed);
  const step::Update* update = nullptr;
  do {
    strand.slots[old] = value_of(seen);
    for (strand.at = first; std::holds_alternative<step::Compute>(steps[strand.at].action);)
      take_step(strand.slots, std::get<step::Compute>(steps[strand.at++].action));
    update = &std::get<step::Update>(steps[strand.at++].action);
  } while (
      holds(strand, update->when) &&
      !variable.compare_exchange_weak(seen, value_in(strand.slots, update->value).key(), relaxed));
}

bool Worker::take(Strand& strand, const step::Write& step) {
  if (!holds(strand, step.when)) return true;
  variable_at(strand, step.memory, step.place)
      .store(value_in(strand.slots, step.value).key(), relaxed);
  return keeps_turn();
}

bool Worker::take(Strand& strand, const step::Havoc& step) {
  const std::size_t words = holds(strand, step.when) ? arena_.memory.size_of(step.memory) : 0;
  for (std::size_t index = 0; index < words; ++index) {
    arena_.memory.at(step.memory, strand.invocation->group, index, instance_)
        .store(Value::undefined().key(), relaxed);
  }
  return true;
}

bool Worker::take(Strand& strand, const step::Fence& step) {
  if (step.tags != Tags{}) std::atomic_thread_fence(std::memory_order_seq_cst);
  if (!step.barrier) return true;
  const Gate& gate = gate_of(strand);
  if (!strand.awaited) {
    strand.awaited = gate.openings.load();
    report(strand, 1);
  }
  if (gate.openings.load() == *strand.awaited) {
    --strand.at;
    return false;
  }
  strand.awaited.reset();
  return true;
}

bool Worker::take(Strand& strand, const step::Fetch& step) {
  strand.slots[step.result] =
      value_of(variable_at(strand, step.memory, {step.index, {}, {}}).load(relaxed));
  return true;
}

bool Worker::take(Strand& strand, const step::Freeze& step) {
  strand.slots[step.result] = value_in(strand.slots, step.address).defined()
                                  ? value_in(strand.slots, step.value)
                                  : random_.address(step);
  return true;
}

bool Worker::take(Strand& strand, const step::Arbitrary& step) {
  strand.slots[step.result] = step.common != 0 ? 0 : random_.word();
  return true;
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
