#include "checker/explore/machine.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace shoal::explore {
namespace {

constexpr std::uint64_t work_between_checks = 1 << 16;
constexpr std::uint32_t laps_before_suspicion = 16;
constexpr std::uint32_t max_laps = 1 << 22;

/// Whether a test that must be a word passes.
bool passes(Cell test) {
  if (!Inputs::concrete(test).defined()) throw OutOfReach("whether an access happens is undefined");
  return test.word() != 0;
}

}  // namespace

void Session::spend(std::uint64_t amount) {
  const std::uint64_t before = std::exchange(work, work + amount);
  if (before / work_between_checks == work / work_between_checks) return;
  if (progress != nullptr) progress->steps += work_between_checks;
  budget.check();
  if (work > max_work) throw OutOfReach("it takes more steps than Shoal spends without --timeout");
}

Machine::Machine(Session& session, const Trial* trial)
    : memory(session.plan, trial,
             Inputs(session.plan.system, session.terms,
                    trial != nullptr ? std::optional(trial->seed) : std::nullopt),
             session.conflicts),
      session_(session),
      plan_(session.plan),
      system_(plan_.system),
      trial_(trial),
      threads_(system_.invocations.size()),
      gatherings_(plan_.groups.size()),
      ready_(threads_.size()),
      finals_(system_.probes.size()),
      running_(threads_.size()) {
  std::iota(ready_.rbegin(), ready_.rend(), 0);
}

std::vector<std::uint32_t> Machine::run_ready() {
  while (!ready_.empty()) {
    const std::uint32_t id = ready_.back();
    ready_.pop_back();
    run_thread(id);
  }
  return std::exchange(parked_, {});
}

void Machine::resume(std::uint32_t invocation, bool taken) {
  threads_[invocation].permit = taken;
  ready_.push_back(invocation);
}

class Machine::Effects {
 public:
  using Access = exec::Access<Cell>;

  Effects(Machine& machine, std::uint32_t id)
      : machine_(machine), memory_(machine.memory), id_(id), thread_(machine.threads_[id]) {}

  bool admits(const Access& access) {
    passes(access.when);
    // A spin never sees the write that it conflicts with, unless it lets others run.
    if (thread_.laps >= laps_before_suspicion && std::has_single_bit(thread_.laps) &&
        machine_.spins(id_, true))
      machine_.session_.conflicts.mark(site().step);
    return machine_.may_access(id_);
  }

  Cell fetch(MemoryId memory, Cell index) { return memory_.inputs.initial(memory, index); }
  Cell load(const Access& access) { return memory_.read(site(), word_of(access), thread_.reads++); }
  void store(const Access& access, Cell value) { memory_.store(site(), word_of(access), value); }

  void modify(const Access& access, auto effect) {
    const WordId word = word_of(access);
    const auto [value, when, step] = effect(memory_.read(site(), word, thread_.reads));
    const bool writes = machine_.trial_ != nullptr && !when.is_word()
                            ? memory_.inputs.draw() % 2 == 0
                            : passes(when);
    if (writes) thread_.last_write = thread_.at;
    memory_.update(site(), word, thread_.reads++, writes ? std::optional(value) : std::nullopt);
  }

  bool havoc(const step::Havoc& step, Cell when) {
    passes(when);
    const std::optional<Word> size = machine_.system_.memories[step.memory].size;
    if (!size) throw OutOfReach("an access makes undefined a view that has no size");
    // Its writes are not ordered among themselves, which one step of a run cannot show.
    if (machine_.trial_ == nullptr && machine_.session_.conflicts.steps[site().step])
      throw OutOfReach("an access out of bounds races with others");
    if (!machine_.may_access(id_)) return false;
    Address address = machine_.address_of(id_, step.memory, {});
    machine_.note_access(id_, address);
    for (; address.place[0] < *size; ++address.place[0]) {
      machine_.session_.spend(4);
      memory_.store(site(), memory_.word_at(address), Value::undefined());
    }
    return true;
  }

  bool fence(const step::Fence& step) {
    if (thread_.last_load && orders(step.tags, *thread_.last_load)) thread_.last_load.reset();
    if (!step.barrier) {
      memory_.fence({&id_, 1}, step.tags, false);
      return true;
    }
    const std::uint32_t group = machine_.system_.invocations[id_].group;
    machine_.gatherings_[group].arrived.push_back(id_);
    machine_.try_barrier(group);
    return false;
  }

  std::optional<bool> branch(const step::Jump& step, Cell tested) {
    const Value test = Inputs::concrete(tested);
    if (!test.defined() && !thread_.permit) return machine_.park(id_, true), std::nullopt;
    const bool taken =
        test.defined() ? test.word() != 0 : *std::exchange(thread_.permit, std::nullopt);
    if (taken && step.target <= thread_.at && ++thread_.laps == max_laps)
      throw OutOfReach("a loop does not end within four million rounds");
    for (std::size_t i = 0; taken && i < thread_.rounds.size(); ++i) {
      const auto [head, back] = machine_.plan_.of(id_).counted_loops[i];
      if (thread_.at == back) ++thread_.rounds[i];
      if (head <= thread_.at && thread_.at < back && step.target > back) thread_.rounds[i] = 0;
    }
    return taken;
  }

 private:
  [[nodiscard]] Site site() const { return machine_.site_of(id_, thread_.at); }
  WordId word_of(const Access& access) {
    const Address address = machine_.address_of(id_, access.memory, access.place);
    machine_.note_access(id_, address);
    return memory_.word_at(address);
  }

  Machine& machine_;
  RunMemory& memory_;
  std::uint32_t id_;
  Thread& thread_;
};

void Machine::run_thread(std::uint32_t id) {
  Thread& thread = threads_[id];
  Effects effects(*this, id);
  exec::Interpreter interpreter(memory.inputs, effects, routine_of(id), thread);
  if (thread.slots.empty()) {
    interpreter.start(system_.invocations[id]);
    thread.rounds.resize(plan_.of(id).counted_loops.size());
  }
  session_.spend(8 + memory.shadow.work() - std::exchange(shadow_work_, memory.shadow.work()));
  for (std::uint64_t counted = 0;;) {
    const exec::Pause pause = interpreter.run();
    session_.spend(interpreter.steps() - std::exchange(counted, interpreter.steps()));
    if (pause == exec::Pause::Blocked) return;
    if (pause == exec::Pause::Ended) return end_thread(id);
  }
}

bool Machine::park(std::uint32_t id, bool at_fork) {
  threads_[id].at_fork = at_fork;
  threads_[id].laps = 0;
  parked_.push_back(id);
  return false;
}

Site Machine::site_of(std::uint32_t id, std::uint32_t at) const {
  const RoutinePlan& plan = plan_.of(id);
  return {id, plan.first_step + at, plan.steps[at].manner};
}

Address Machine::address_of(std::uint32_t id, MemoryId memory_id, const Place<Cell>& place) const {
  Address address{
      memory_id, system_.memories[memory_id].per_group ? system_.invocations[id].group : 0, {}};
  for (std::size_t i = 0; i < place.size(); ++i)
    address.place[i] = Inputs::concrete(place[i]).word();
  return address;
}

bool Machine::may_access(std::uint32_t id) {
  Thread& thread = threads_[id];
  return std::exchange(thread.permit, std::nullopt) ||
         !session_.conflicts.steps[site_of(id, thread.at).step] || park(id, false);
}

void Machine::note_access(std::uint32_t id, const Address& address) {
  Thread& thread = threads_[id];
  const Site site = site_of(id, thread.at);
  const Space space = space_of(system_.memories[address.memory]);
  thread.unpublished[space] = true;
  if (trial_ != nullptr || !session_.conflicts.steps[site.step]) return;
  const Precedence::Node before = std::exchange(
      thread.last_node, session_.precedence.word(thread.last_node, address.hash(), space));
  const bool is_load = site.manner.kind == Manner::Kind::Load;
  if (is_load && thread.last_load == space && before == thread.last_node)
    session_.precedence.note_repeated_load();
  thread.last_load = is_load ? std::optional(space) : std::nullopt;
}

void Machine::end_thread(std::uint32_t id) {
  Thread& thread = threads_[id];
  for (const std::uint32_t name : plan_.names[id])
    finals_[name] = thread.slots[std::get<RegisterProbe>(system_.probes[name]).slot];
  thread = {};
  thread.is_finished = true;
  --running_;
  const std::uint32_t group = system_.invocations[id].group;
  ++gatherings_[group].finished;
  if (plan_.population.has_fences) gatherings_[group].just_finished.push_back(id);
  try_barrier(group);
}

void Machine::try_barrier(std::uint32_t group) {
  auto& [arrived, finished, just_finished] = gatherings_[group];
  if (arrived.empty() || arrived.size() + finished < plan_.groups[group].size()) return;
  std::sort(arrived.begin(), arrived.end());
  const auto tags_of = [&](std::uint32_t id) {
    return std::get<step::Fence>(routine_of(id).steps[threads_[id].at].action).tags;
  };
  const std::uint32_t first = arrived.front();
  const Tags tags = tags_of(first);
  std::set<Precedence::Node> before;
  diverged_ |= finished != 0;
  for (const std::uint32_t id : arrived) {
    const Thread& thread = threads_[id];
    if (&routine_of(id) == &routine_of(first))
      diverged_ |= thread.at != threads_[first].at || thread.rounds != threads_[first].rounds;
    if (tags_of(id) != tags)
      throw OutOfReach("the members of a group meet at barriers with different options");
    if (thread.last_node != 0) before.insert(thread.last_node);
  }
  for (const std::uint32_t id : std::exchange(just_finished, {})) memory.farewell(id, first);
  memory.fence(arrived, tags, true);
  const Precedence::Node node =
      session_.precedence.barrier(before, group, memory.shadow.order.epoch(group), tags);
  for (auto id = arrived.rbegin(); id != arrived.rend(); ++id) {
    Thread& thread = threads_[*id];
    for (const Space space : spaces)
      thread.unpublished[space] = thread.unpublished[space] && !orders(tags, space);
    thread.last_node = node;
    ++thread.at;
    ready_.push_back(*id);
  }
  arrived.clear();
}

std::vector<Cell> Machine::finals() {
  for (std::size_t name = 0; name < finals_.size(); ++name) {
    const auto* word = std::get_if<WordProbe>(&system_.probes[name]);
    if (word != nullptr)
      finals_[name] = memory.latest({word->memory, word->group, word->place}).value;
    if (diverged_) finals_[name] = Value::undefined();
  }
  return finals_;
}

}  // namespace shoal::explore
