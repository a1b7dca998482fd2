#include "checker/lint/shadow.hpp"

namespace shoal::lint {
namespace {

constexpr std::size_t costly = 64;  // The work of a step that may join long clocks.

Scope shared_scope(Tags tags) { return tags.has(Tag::SyncG) ? Scope::Group : Scope::None; }

Scope uav_scope(Tags tags) {
  if (tags.has(Tag::UGlobal)) return Scope::Device;
  return tags.has(Tag::UGroup) ? Scope::Group : Scope::None;
}

/// Whether a flag in one kind of memory can hand on data in the other through this sync.
bool bridges(Tags tags) {
  return shared_scope(tags) != Scope::None && uav_scope(tags) != Scope::None;
}

bool fences_device(const Step& step) {
  const auto* fence = std::get_if<step::Fence>(&step.action);
  return fence != nullptr && uav_scope(fence->tags) == Scope::Device;
}

/// `apart` is for accesses by two groups to a UAV that is not globally coherent (7.14.4).
Rule rule_for(const Memory& memory, Access earlier, Access later, bool apart, bool fenced) {
  if (apart && (later == Access::Load || (earlier == Access::Load && !fenced)))
    return Rule::IncoherentLoad;
  const bool mixed = writes(earlier) && writes(later) && earlier != later;
  return memory.per_group && mixed ? Rule::StoreAtomicRace : Rule::DataRace;
}

}  // namespace

Shadow::Shadow(const Subject& subject, const Trial& trial, Faults& faults, Words* inputs,
               Pace& pace)
    : subject_(subject),
      trial_(trial),
      faults_(faults),
      inputs_(inputs),
      pace_(pace),
      heeds_atomics_(subject.is_steered(by_atomic)) {
  const auto groups = static_cast<std::uint32_t>(trial.groups.size());
  const auto add_chains = [&](Scope widest) {
    chains_.push_back({{groups, subject.group_size, 0}, {groups, subject.group_size, 1}, widest});
  };
  add_chains(Scope::Group);
  const std::vector<Step>& steps = subject.routine().steps;
  if (groups > 1 && std::any_of(steps.begin(), steps.end(), fences_device))
    add_chains(Scope::Device);
}

Datum Shadow::initial(const Location& word) {
  if (const std::optional<Value> given = subject_.given(word))
    return {given->word(), given->defined() ? Datum::defined : Datum::never_written};
  const Word value = trial_.input.at(subject_, word);
  if (inputs_ != nullptr) inputs_->try_emplace(word, value);
  return {value};
}

Shadow::Cell& Shadow::cell(const Location& word, std::uint32_t invocation) {
  Location key = word;
  if (subject_.memory(word.memory).per_group) key.place[1] = invocation / subject_.group_size;
  if (const auto found = cells_.find(key); found != cells_.end()) return found->second;
  return cells_.emplace(key, Cell{word, initial(word)}).first->second;
}

Datum Shadow::component(const Cell& cell, Word component) {
  if (component == 0) return cell.value;
  if (cell.others) return {cell.others->at(component - 1)};
  return initial({subject_.component_of(cell.location.memory, component), cell.location.place});
}

Party Shadow::party(std::uint32_t instruction, std::uint32_t invocation) const {
  const Word size = subject_.group_size;
  return {instruction, trial_.groups[invocation / size] * size + invocation % size};
}

Order& Shadow::order_of(const Cell& cell, Chains& chains) const {
  return subject_.memory(cell.location.memory).per_group ? chains.shared : chains.uavs;
}

Order& Shadow::order_of(const Cell& cell, bool as_if_coherent) {
  const bool coherent = as_if_coherent || subject_.memory(cell.location.memory).tags.has(Tag::Glc);
  return order_of(cell, coherent ? chains_.back() : chains_.front());
}

bool Shadow::same_group(std::uint32_t a, std::uint32_t b) const {
  return a / subject_.group_size == b / subject_.group_size;
}

void Shadow::find_race(const Cell& cell, const History& earlier, Access kind,
                       std::uint32_t instruction, std::uint32_t invocation, const Stored& stored) {
  const Memory& memory = subject_.memory(cell.location.memory);
  const auto is_apart = [&](const History::Visit& visit) {
    return !memory.tags.has(Tag::Glc) && !same_group(visit.stamp.invocation, invocation);
  };
  const auto races = [&](const History::Visit& visit, bool harmless) {
    const bool apart = is_apart(visit);
    const bool fenced = order_of(cell, apart).precedes(visit.stamp, invocation);
    if (fenced && !apart) return false;
    const Fault race{rule_for(memory, earlier.kind, kind, apart, fenced),
                     party(earlier.instruction, visit.stamp.invocation),
                     party(instruction, invocation),
                     cell.location,
                     harmless,
                     fenced};
    if (faults_.size() < (harmless ? 1 : 2) * max_faults || faults_.contains(race.key()))
      record(faults_, race);
    return true;
  };
  bool noted = false;
  for (auto visit = earlier.visits.rbegin(); visit != earlier.visits.rend(); ++visit) {
    pace_.add();
    const bool harmless =
        kind == Access::Store && earlier.kind == Access::Store && visit->stored == stored;
    if ((harmless && noted) || !races(*visit, harmless)) continue;
    if (!harmless || earlier.alike) break;
    noted = true;
  }
  // A race within the group must not hide one with another group, which has a rule of its own.
  if ((kind == Access::Load || earlier.kind == Access::Load) && is_apart(earlier.visits.front()))
    races(earlier.visits.front(), false);
}

void Shadow::access(Cell& cell, Access kind, std::uint32_t instruction, std::uint32_t invocation,
                    Datum stored, const OtherComponents& others) {
  const Order& order = order_of(cell, false);
  const bool coherent = subject_.memory(cell.location.memory).tags.has(Tag::Glc);
  History* own = nullptr;
  pace_.add(cell.histories.size());
  for (History& history : cell.histories) {
    if (history.instruction == instruction && history.kind == kind) own = &history;
    if (conflict(history.kind, kind) && subject_.can_race(cell.location.memory))
      find_race(cell, history, kind, instruction, invocation, {stored.word, others});
  }
  if (own == nullptr) own = &cell.histories.emplace_back(History{instruction, kind, {}});
  // What races with an access before this one races with this one too.
  for (auto& visits = own->visits; !visits.empty(); visits.pop_back()) {
    const Stamp& last = visits.back().stamp;
    if (!(coherent || same_group(last.invocation, invocation)) || !order.precedes(last, invocation))
      break;
  }
  own->alike = own->visits.empty() ||
               (own->alike && own->visits.back().stored == Stored(stored.word, others));
  own->visits.push_back({order.now(invocation), {stored.word, others}});

  const std::uint32_t group = invocation / subject_.group_size;
  if (kind == Access::Store) {
    cell.released.clear();
    cell.others = others;
  }
  const bool observes = kind == Access::Load ? coherent || cell.writing_group == group
                                             : is_atomic(kind) && heeds_atomics_;
  if (writes(kind) && has_fenced_) cell.released.resize(chains_.size());
  for (std::size_t i = 0; i < cell.released.size(); ++i) {
    if (observes) order_of(cell, chains_[i]).read(invocation, cell.released[i]);
    if (writes(kind)) order_of(cell, chains_[i]).write(invocation, cell.released[i]);
  }
  if (is_atomic(kind)) pace_.add(costly);
  if (!writes(kind)) return;
  cell.value = stored;
  cell.writing_group = group;
}

Scope Shadow::Chains::scope_of(Tags tags) const { return std::min(uav_scope(tags), widest); }

void Shadow::fence(std::uint32_t invocation, Tags tags) {
  pace_.add(costly);
  has_fenced_ = true;
  for (Chains& chains : chains_) {
    chains.shared.fence(invocation, shared_scope(tags));
    if (bridges(tags)) chains.uavs.learn(invocation, chains.shared.fenced(invocation));
    chains.uavs.fence(invocation, chains.scope_of(tags));
    if (bridges(tags)) chains.shared.learn(invocation, chains.uavs.fenced(invocation));
  }
}

// Neither Order has to learn from the other here, as all of the group passes the barrier in both.
void Shadow::barrier(std::uint32_t group, Tags tags) {
  has_fenced_ = true;
  for (Chains& chains : chains_) {
    chains.shared.barrier(group, shared_scope(tags), bridges(tags));
    chains.uavs.barrier(group, chains.scope_of(tags), bridges(tags));
  }
}

void Shadow::end(std::uint32_t invocation) {
  for (Chains& chains : chains_) {
    chains.shared.end(invocation);
    chains.uavs.end(invocation);
  }
}

}  // namespace shoal::lint
