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

/// Whether a test that must be defined passes.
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
    : inputs(session.plan.system, session.terms,
             trial != nullptr ? std::optional(trial->seed) : std::nullopt),
      memory(session.plan, trial, inputs, session.conflicts),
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

void Machine::run_thread(std::uint32_t id) {
  Thread& thread = threads_[id];
  const Routine& routine = routine_of(id);
  if (thread.registers.slots.empty()) {
    thread.registers.slots.resize(routine.slots);
    thread.registers.slots[group_slot] = Value(system_.invocations[id].group_id);
    thread.registers.slots[member_slot] = Value(system_.invocations[id].member);
    thread.rounds.resize(plan_.of(id).counted_loops.size());
  }
  const auto take = [&]<class Step>(const Step& step) {
    if constexpr (LocalStep<Step>) {
      thread.registers.run(step, inputs);
      ++thread.at;
      return true;
    } else {
      return run(id, step);
    }
  };
  session_.spend(8 + memory.shadow().work() - std::exchange(shadow_work_, memory.shadow().work()));
  while (thread.at < routine.steps.size()) {
    session_.spend(1);
    if (!std::visit(take, routine.steps[thread.at].action)) return;
  }
  end_thread(id);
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

Address Machine::address_of(std::uint32_t id, const Registers& registers, MemoryId memory_id,
                            const Place<Argument>& place) const {
  Address address{
      memory_id, system_.memories[memory_id].per_group ? system_.invocations[id].group : 0, {}};
  for (std::size_t i = 0; i < place.size(); ++i)
    address.place[i] = Inputs::concrete(registers.get(place[i])).word();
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

bool Machine::run(std::uint32_t id, const step::Jump& step) {
  Thread& thread = threads_[id];
  const Value test = Inputs::concrete(thread.registers.get(step.test));
  if (!test.defined() && !thread.permit) return park(id, true);
  const bool taken =
      test.defined() ? test.word() != 0 : *std::exchange(thread.permit, std::nullopt);
  if (taken && step.target <= thread.at && ++thread.laps == max_laps)
    throw OutOfReach("a loop does not end within four million rounds");
  for (std::size_t i = 0; taken && i < thread.rounds.size(); ++i) {
    const auto [head, back] = plan_.of(id).counted_loops[i];
    if (thread.at == back) ++thread.rounds[i];
    if (head <= thread.at && thread.at < back && step.target > back) thread.rounds[i] = 0;
  }
  thread.at = taken ? step.target : thread.at + 1;
  return true;
}

bool Machine::run(std::uint32_t id, const step::Freeze& step) {
  Thread& thread = threads_[id];
  Cell value = thread.registers.get(step.value);
  if (!Inputs::concrete(thread.registers.get(step.address)).defined()) {
    if (trial_ == nullptr) throw OutOfReach("an access has an undefined address");
    value = Value(draw() % 4 == 0 ? 1 : step.unit * static_cast<Word>(draw() % (step.last + 1ULL)));
  }
  thread.registers.slots[step.result] = value;
  ++thread.at;
  return true;
}

bool Machine::run(std::uint32_t id, const step::Read& step) {
  Thread& thread = threads_[id];
  Registers& registers = thread.registers;
  const Site site = site_of(id, thread.at);
  Cell result = registers.get(step.otherwise);
  const bool happens = passes(registers.get(step.when));
  if (happens) {
    // A spin never sees the write that it conflicts with, unless it lets others run.
    if (thread.laps >= laps_before_suspicion && std::has_single_bit(thread.laps) && spins(id, true))
      session_.conflicts.mark(site.step);
    if (!may_access(id)) return false;
    const Address address = address_of(id, registers, step.memory, step.place);
    note_access(id, address);
    result = memory.read(site, address, thread.reads++);
  }
  in_atomic_ = happens;
  registers.slots[step.result] = result;
  ++thread.at;
  return true;
}

bool Machine::run(std::uint32_t id, const step::Update& step) {
  Thread& thread = threads_[id];
  if (in_atomic_) {
    const Cell when = thread.registers.get(step.when);
    const bool writes = trial_ != nullptr && !when.is_word() ? draw() % 2 == 0 : passes(when);
    if (writes) thread.last_write = thread.at;
    memory.update(writes ? std::optional(thread.registers.get(step.value)) : std::nullopt);
  }
  ++thread.at;
  return true;
}

bool Machine::run(std::uint32_t id, const step::Write& step) {
  Thread& thread = threads_[id];
  if (passes(thread.registers.get(step.when))) {
    if (!may_access(id)) return false;
    const Address address = address_of(id, thread.registers, step.memory, step.place);
    note_access(id, address);
    memory.store(site_of(id, thread.at), address, thread.registers.get(step.value));
  }
  ++thread.at;
  return true;
}

bool Machine::run(std::uint32_t id, const step::Havoc& step) {
  Thread& thread = threads_[id];
  if (passes(thread.registers.get(step.when))) {
    const Site site = site_of(id, thread.at);
    const std::optional<Word> size = system_.memories[step.memory].size;
    if (!size) throw OutOfReach("an access makes undefined a view that has no size");
    // Its writes are not ordered among themselves, which one step of a run cannot show.
    if (trial_ == nullptr && session_.conflicts.steps[site.step])
      throw OutOfReach("an access out of bounds races with others");
    if (!may_access(id)) return false;
    Address address = address_of(id, thread.registers, step.memory, {});
    note_access(id, address);
    for (; address.place[0] < *size; ++address.place[0]) {
      session_.spend(4);
      memory.store(site, address, Value::undefined());
    }
  }
  ++thread.at;
  return true;
}

bool Machine::run(std::uint32_t id, const step::Fence& step) {
  Thread& thread = threads_[id];
  if (thread.last_load && orders(step.tags, *thread.last_load)) thread.last_load.reset();
  if (!step.barrier) {
    memory.fence({&id, 1}, step.tags, false);
    ++thread.at;
    return true;
  }
  const std::uint32_t group = system_.invocations[id].group;
  gatherings_[group].arrived.push_back(id);
  try_barrier(group);
  return false;
}

void Machine::end_thread(std::uint32_t id) {
  Thread& thread = threads_[id];
  for (const std::uint32_t name : plan_.names[id])
    finals_[name] = thread.registers.slots[std::get<RegisterProbe>(system_.probes[name]).slot];
  thread = {.is_finished = true};
  --running_;
  const std::uint32_t group = system_.invocations[id].group;
  ++gatherings_[group].finished;
  if (plan_.has_fences) gatherings_[group].just_finished.push_back(id);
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
      session_.precedence.barrier(before, group, memory.ordering().epoch(group), tags);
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
      finals_[name] = memory.final_value({word->memory, word->group, word->place});
    if (diverged_) finals_[name] = Value::undefined();
  }
  return finals_;
}

}  // namespace shoal::explore
