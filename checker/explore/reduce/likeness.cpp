#include "checker/explore/reduce/likeness.hpp"

#include <algorithm>
#include <map>

#include "model/analysis/flow.hpp"

namespace shoal::explore {
namespace {

using Signed = std::pair<std::uint64_t, Kin>;

/// How far invocations may differ in their groups.
enum class Reach : std::uint8_t {
  OneGroup,
  Adrift,  // Each leaves its group, of which nothing that it will do needs anything.
  Groups,  // Each takes its group along.
};

bool is_told_apart(const Plan& plan, std::uint32_t id) {
  return !plan.reductions.symmetry || (!plan.symmetric && !plan.names[id].empty());
}

/// All of an invocation but its registers, its group and its earlier accesses. Its rounds are
/// counted from those of `leader`, if there is one.
std::uint64_t bearing_of(const Machine& machine, std::uint32_t id, std::uint32_t leader = none) {
  const Machine::Thread& thread = machine.threads[id];
  std::uint64_t hash =
      digest({machine.site_of(id).step, thread.trail.hash(), Parties::hash(thread.member),
              machine.plan.may_race ? thread.last_write : 0,
              machine.memory.shadow.order.is_adrift(id) ? 1U : 0U});
  const bool is_relative = leader != none && &machine.routine_of(id) == &machine.routine_of(leader);
  for (std::size_t i = 0; i < thread.rounds.size(); ++i)
    hash = digest({hash, thread.rounds[i] - (is_relative ? machine.threads[leader].rounds[i] : 0)});
  return hash;
}

std::uint32_t visible_group(const Machine& machine, std::uint32_t id) {
  return machine.plan.groups_matter && !machine.memory.shadow.order.is_adrift(id)
             ? machine.group_of(id)
             : none;
}

/// Whether the invocation stores to the word before it reads any memory of that kind, or branches.
bool is_about_to_overwrite(const Machine& machine, std::uint32_t id, const Address& address) {
  const std::vector<Step>& steps = machine.routine_of(id).steps;
  for (std::size_t at = machine.threads[id].at; at < steps.size(); ++at) {
    const Action& action = steps[at].action;
    const auto* fence = std::get_if<step::Fence>(&action);
    if (std::holds_alternative<step::Jump>(action) || (fence != nullptr && fence->barrier))
      return false;
    if (memory_of(action) != address.memory) continue;
    const auto* write = std::get_if<step::Write>(&action);
    if (write == nullptr) return false;
    if (write->when.is(all_ones) && write->place[0].is(address.place[0])) return true;
  }
  return false;
}

/// A hash of a group in which one member is parked and the others wait or have ended, if it has
/// nothing in its shared memory that another's clocks could tell.
std::optional<std::uint64_t> state_of_group(Machine& machine, std::uint32_t leader) {
  const std::uint32_t group = machine.group_of(leader);
  const std::vector<std::uint32_t>& members = machine.plan.groups[group];
  const Machine::Gathering& gathering = machine.gatherings[group];
  if (gathering.arrived.size() + gathering.finished + 1 != members.size()) return std::nullopt;
  machine.session.spend(20 * members.size());
  std::uint64_t hash = 0;
  for (const std::uint32_t id : members) {
    const Machine::Thread& thread = machine.threads[id];
    if (is_told_apart(machine.plan, id) || machine.memory.has_acquired_globally(id) ||
        thread.unpublished[SharedSpace] || thread.member.party != none)
      return std::nullopt;
    hash =
        digest({hash, thread.is_finished ? 0 : machine.local_state(id),
                thread.is_finished ? 0 : bearing_of(machine, id, leader), id == leader ? 1U : 0U});
  }
  if (gathering.finished != 0 && !gathering.arrived.empty()) return std::nullopt;
  for (const WordId word : machine.memory.shared_words(group)) {
    const Address& address = machine.memory.shadow[word].address;
    if (machine.session.graph->is_named(machine.memory.index_of(word)) || gathering.finished != 0)
      return std::nullopt;
    const Cell value = machine.memory.values[word];
    if (value != machine.memory.inputs.initial(address.memory, Value(address.place[0])) &&
        !is_about_to_overwrite(machine, leader, address))
      hash += digest({address.memory, address.place[0], value.key()});
  }
  return hash;
}

/// Equal for those that `make_alike` can make alike, given leeway for their registers.
std::pair<Reach, std::uint64_t> shape_of(Machine& machine, std::uint32_t id) {
  const Plan& plan = machine.plan;
  const exec::HappensBefore& order = machine.memory.shadow.order;
  const Leeway leeway = machine.session.leeway[machine.site_of(id).step];
  if (is_told_apart(plan, id) || (!leeway.pasts && machine.parties.has_past(id)))
    return {Reach::OneGroup, digest({id})};

  const std::uint64_t bearing = bearing_of(machine, id);
  const bool has_acquired = machine.memory.has_acquired(id);
  if (visible_group(machine, id) != none && leeway.groups && leeway.pasts &&
      !(plan.model.sequential && plan.has_shared_memory)) {
    if (!machine.step_of(id).is_in_group && !machine.memory.group_has_acquired_globally(id))
      return {Reach::Adrift, bearing};
    if (const auto state = plan.names_shared_memory ? std::nullopt : state_of_group(machine, id))
      return {Reach::Groups, *state};
  }
  // Clocks that hold only an invocation's own fences say nothing once its accesses are a
  // stranger's.
  const bool knows_others =
      has_acquired || (order.epoch(machine.group_of(id)) != 0 && !order.is_adrift(id));
  return {Reach::OneGroup,
          digest({bearing, visible_group(machine, id), knows_others ? order.hash(id) : 0})};
}

Kin unite(Machine& machine, Reach reach, std::vector<Signed> kins) {
  std::vector<std::uint32_t> newcomers;
  std::sort(kins.begin(), kins.end(), [](const Signed& a, const Signed& b) {
    return a.second.members.size() > b.second.members.size();
  });
  const bool has_escrow = machine.threads[kins.front().second.members.back()].member.escrow != none;
  Kin all{{}, true};
  for (auto& [signature, kin] : kins) {
    if (!kin.is_anonymous)
      newcomers.insert(newcomers.end(), kin.members.begin(), kin.members.end());
    if (all.members.empty()) {
      all.members = std::move(kin.members);
    } else {
      all.members.insert(all.members.end(), kin.members.begin(), kin.members.end());
    }
  }
  if (newcomers.empty()) return all;

  bool whole_groups = reach == Reach::Groups;
  for (const std::uint32_t id : reach == Reach::Adrift ? newcomers : std::vector<std::uint32_t>{}) {
    whole_groups |= machine.memory.shadow.order.epoch(machine.group_of(id)) != 0 ||
                    machine.memory.has_acquired(id);
    machine.memory.shadow.order.set_adrift(id);
  }
  machine.parties.anonymize(machine, newcomers, whole_groups,
                            stranger_code(machine.site_of(newcomers.front()).step, false));
  // An escrow that only some of them are in would tell them apart.
  if (newcomers.size() != all.members.size() &&
      (has_escrow || machine.threads[newcomers.front()].member.escrow != none)) {
    for (const std::uint32_t id : all.members) machine.threads[id].member.escrow = none;
  }
  return all;
}

}  // namespace

std::uint64_t signature_of(const Machine& machine, std::uint32_t invocation) {
  const auto [in_uavs, in_shared] = machine.threads[invocation].unpublished;
  const exec::HappensBefore& order = machine.memory.shadow.order;
  if (in_uavs || in_shared || is_told_apart(machine.plan, invocation)) return digest({invocation});
  return digest({machine.local_state(invocation), bearing_of(machine, invocation),
                 order.hash(invocation), visible_group(machine, invocation)});
}

std::vector<Signed> make_alike(Machine& machine, std::vector<Signed> kins) {
  std::map<std::pair<Reach, std::uint64_t>, std::vector<Signed>> shapes;
  for (Signed& kin : kins)
    shapes[shape_of(machine, kin.second.members.back())].push_back(std::move(kin));

  std::vector<Signed> united;
  for (auto& [shape, alike] : shapes) {
    const auto [reach, hash] = shape;
    const std::uint32_t step = machine.site_of(alike.front().second.members.back()).step;
    if (alike.size() > 1 && reach != Reach::Groups && machine.session.leeway[step].payloads) {
      std::vector<std::uint32_t> members;
      for (const Signed& kin : alike)
        members.insert(members.end(), kin.second.members.begin(), kin.second.members.end());
      if (machine.parties.form(machine, members)) machine.session.reductions.insert("payloads");
    }
    std::map<std::uint64_t, std::vector<Signed>> by_state;
    for (Signed& kin : alike)
      by_state[machine.local_state(kin.second.members.back())].push_back(std::move(kin));
    for (auto& [state, same] : by_state) {
      if (same.size() == 1) {
        united.push_back(std::move(same.front()));
      } else {
        Kin kin = unite(machine, reach, std::move(same));
        united.emplace_back(digest({hash, state, kin.members.front(), kin.members.size()}),
                            std::move(kin));
      }
    }
  }
  return united;
}

}  // namespace shoal::explore
