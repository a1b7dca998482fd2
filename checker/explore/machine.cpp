#include "checker/explore/machine.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "checker/explore/reduce/rounds.hpp"
#include "model/support/invariant.hpp"

namespace shoal::explore {

Machine::Machine(Session& shared, const Trial* trial, Conflicts& found)
    : session(shared),
      plan(shared.plan),
      memory(shared, trial, found),
      threads(plan.system.invocations.size()),
      gatherings(plan.groups.size()),
      trial_(trial),
      conflicts_(found),
      ready_(threads.size()),
      finals_(plan.system.probes.size()),
      running_(threads.size()) {
  std::iota(ready_.rbegin(), ready_.rend(), 0);
}

std::vector<std::uint32_t> Machine::run_ready() {
  while (!ready_.empty()) {
    const std::uint32_t id = ready_.back();
    ready_.pop_back();
    try {
      run_thread(id);
    } catch (const OutOfReach&) {
      if (trial_ == nullptr && tickets == nullptr && session.work <= session.max_work &&
          !threads[id].is_finished)
        session.blamed = plan.of(id).first_step + threads[id].at;
      throw;
    }
  }
  return std::exchange(parked_, {});
}

void Machine::resume(std::uint32_t invocation, bool taken) {
  SHOAL_ASSERT(!threads[invocation].is_finished && !threads[invocation].at_barrier);
  threads[invocation].permit = taken;
  ready_.push_back(invocation);
}

bool Machine::park(std::uint32_t id, WordId word) {
  Thread& thread = threads[id];
  thread.word = word;
  thread.at_fork = word == none;
  thread.laps = 0;
  parked_.push_back(id);
  if (thread.in_phase) return false;
  thread.origin = thread.trail.node;
  if (keeps_graph && word != none) {
    parties.dismiss_last(*this, id);
    // Noted now, where an invocation has come from does not tell it from others that stand here.
    session.precedence.access(thread.trail, memory.shadow[word].address,
                              memory.shadow.memory_of(word), site_of(id));
  }
  note_stop(id);
  return false;
}

void Machine::note_stop(std::uint32_t id) {
  if (!keeps_graph) return;
  Thread& thread = threads[id];
  MayAccess& graph = *session.graph;
  const WordIndex word = thread.word == none ? none : memory.index_of(thread.word);
  const auto [node, is_new] = graph.find_or_add(
      digest({local_state(id), word, step_of(id).is_in_group ? group_of(id) : none}));
  if (is_new) {
    graph[node].word = word;
    if (word != none && !plan.is_entangled) graph[node].habit = habit_of(*this, id);
  }
  if (thread.node != none) graph.link(thread.node, node);
  thread.node = node;
  session.spend(20);
}

void Machine::note_touch(std::uint32_t id, WordId word, std::uint8_t how) {
  if (threads[id].node == none) return;
  session.graph->touch(threads[id].node, memory.index_of(word), how);
  session.spend(10);
}

std::uint64_t Machine::local_state(std::uint32_t id) const {
  const Thread& thread = threads[id];
  std::uint64_t hash = site_of(id).step;
  for (const Slot slot : plan.of(id).live.at(thread.at))
    hash = digest({hash, thread.slots[slot].key()});
  return hash;
}

Site Machine::site_of(std::uint32_t id, std::uint32_t at) const {
  const RoutinePlan& routine = plan.of(id);
  return {id, routine.first_step + at, routine.steps[at].manner};
}

Address Machine::address_of(std::uint32_t id, MemoryId memory_id, const Place<Cell>& place) const {
  Address address{memory_id, plan.system.memories[memory_id].per_group ? group_of(id) : 0, {}};
  for (std::size_t i = 0; i < place.size(); ++i)
    address.place[i] = Inputs::concrete(place[i]).word();
  return address;
}

void Machine::arrive(std::uint32_t id) {
  Thread& thread = threads[id];
  thread.word = none;
  thread.at_barrier = true;
  thread.in_phase = false;
  thread.last_write = none;
  if (thread.trail.node != 0 && session.members_take_turns) {
    const std::uint32_t group = group_of(id);
    thread.trail = {session.precedence.barrier({thread.trail.node}, group,
                                               memory.shadow.order.epoch(group), barrier_of(id))};
  }
  note_stop(id);
  gatherings[group_of(id)].arrived.push_back(id);
  try_barrier(group_of(id));
}

void Machine::end_thread(std::uint32_t id) {
  Thread& thread = threads[id];
  for (const std::uint32_t name : plan.names[id])
    finals_[name] = thread.slots[std::get<RegisterProbe>(plan.system.probes[name]).slot];
  if (thread.member.party != none) parties.leave(*this, id);
  const Precedence::Trail trail = thread.trail;
  thread = {};
  if (plan.has_waves) thread.trail = trail;  // Its lanes may have waited for it to end.
  thread.is_finished = true;
  --running_;
  const std::uint32_t group = group_of(id);
  ++gatherings[group].finished;
  if (plan.has_barriers) gatherings[group].just_finished.push_back(id);
  try_barrier(group);
}

void Machine::try_barrier(std::uint32_t group) {
  Gathering& gathering = gatherings[group];
  std::vector<std::uint32_t>& arrived = gathering.arrived;
  if (arrived.empty() || arrived.size() + gathering.finished < plan.groups[group].size()) return;

  std::sort(arrived.begin(), arrived.end());
  const std::uint32_t first = arrived.front();
  const Tags tags = barrier_of(first);
  Precedence::Node node = 0;  // The barrier's, if any member has brought a trail to it.
  diverged_ |= gathering.finished != 0;
  for (const std::uint32_t id : arrived) {
    const Thread& thread = threads[id];
    if (&routine_of(id) == &routine_of(first))
      diverged_ |= thread.at != threads[first].at || thread.rounds != threads[first].rounds;
    if (barrier_of(id) != tags)
      throw OutOfReach("the members of a group meet at barriers with different options");
    node = std::max(node, thread.trail.node);
  }
  if (diverged_ && trial_ == nullptr) session.blamed = site_of(first).step;
  for (const std::uint32_t id : std::exchange(gathering.just_finished, {}))
    memory.farewell(id, first);
  memory.fence(arrived, tags, true);
  if (session.members_take_turns && !diverged_) parties.disband(*this, arrived);

  for (auto id = arrived.rbegin(); id != arrived.rend(); ++id) {
    Thread& thread = threads[*id];
    for (const Space space : spaces)
      thread.unpublished[space] = thread.unpublished[space] && !orders(tags, space);
    if (session.members_take_turns) thread.trail.node = node;
    // Only the differences between members count, and there are none.
    std::fill(thread.rounds.begin(), thread.rounds.end(), 0);
    thread.at_barrier = false;
    ++thread.at;
    ready_.push_back(*id);
  }
  arrived.clear();
}

std::vector<Cell> Machine::finals() {
  std::vector<Cell> all = finals_;
  for (std::size_t name = 0; name < all.size(); ++name) {
    const auto* word = std::get_if<WordProbe>(&plan.system.probes[name]);
    if (word != nullptr) all[name] = memory.latest({word->memory, word->group, word->place}).value;
    if (diverged_) all[name] = Value::undefined();
  }
  return all;
}

}  // namespace shoal::explore
