#include "checker/lint/memory.hpp"

#include <numeric>
#include <utility>

#include "model/ir/vulkan.hpp"
#include "model/support/invariant.hpp"

namespace shoal::lint {
namespace {

exec::Population population_of(const Subject& subject, const Trial& trial) {
  exec::Population population(static_cast<std::uint32_t>(trial.groups.size()), subject.group_size);
  const std::vector<Step>& steps = subject.routine().steps;
  population.has_fences = std::any_of(steps.begin(), steps.end(), [](const Step& step) {
    return std::holds_alternative<step::Fence>(step.action);
  });
  return population;
}

/// A barrier of a subgroup orders through atomics that steer nothing.
bool has_subgroup_fence(const Subject& subject) {
  const std::vector<Step>& steps = subject.routine().steps;
  return !subject.system.wave_sizes.empty() &&
         std::any_of(steps.begin(), steps.end(), [](const Step& step) {
           const auto* fence = std::get_if<step::Fence>(&step.action);
           return fence != nullptr && fence->tags.has(Tag::SubgroupScope);
         });
}

/// For each instruction, whether it is an atomic of which `holds(tags, memory)`.
std::vector<bool> atomics_where(const Subject& subject, auto holds) {
  std::vector<bool> found(subject.code().size());
  for (const Step& step : subject.routine().steps) {
    const auto* read = std::get_if<step::Read>(&step.action);
    if (read != nullptr && read->tags.has(Tag::Atomic))
      found[step.instruction] = holds(read->tags, subject.memory(read->memory));
  }
  return found;
}

/// Those that have a store, or both a load and an atomic.
std::vector<bool> memories_that_can_race(const Subject& subject) {
  std::vector<bool> can_race(subject.system.memories.size());
  std::vector<std::optional<bool>> is_read_atomically(can_race.size());
  for (const Step& step : subject.routine().steps) {
    if (const auto* write = std::get_if<step::Write>(&step.action)) can_race[write->memory] = true;
    const auto* read = std::get_if<step::Read>(&step.action);
    if (read == nullptr) continue;
    const bool atomic = read->tags.has(Tag::Atomic);
    if (std::exchange(is_read_atomically[read->memory], atomic) == !atomic ||
        (atomic && is_narrow(read->tags, subject.memory(read->memory))))
      can_race[read->memory] = true;
  }
  for (MemoryId id = 0; id < can_race.size(); ++id)
    can_race[id] = can_race[id] && !subject.memory(id).is_ordered;
  return can_race;
}

/// `apart` is for accesses by two groups to a UAV that is not globally coherent (7.14.4).
Rule rule_for(const Memory& memory, Access earlier, Access later, bool apart, bool fenced) {
  if (apart && (later == Access::Load || (earlier == Access::Load && !fenced)))
    return Rule::IncoherentLoad;
  const bool mixed = writes(earlier) && writes(later) && earlier != later;
  return memory.per_group && mixed ? Rule::StoreAtomicRace : Rule::DataRace;
}

}  // namespace

RunMemory::RunMemory(const Subject& subject, const Trial& trial, Faults& faults, Words* inputs,
                     Pace& pace)
    : subject_(subject),
      trial_(trial),
      faults_(faults),
      inputs_(inputs),
      pace_(pace),
      heeds_atomics_(subject.is_steered(by_atomic) || has_subgroup_fence(subject)),
      is_narrow_(atomics_where(subject,
                               [](Tags tags, const Memory& memory) {
                                 return !memory.per_group && is_narrow(tags, memory);
                               })),
      only_writes_(
          atomics_where(subject, [](Tags tags, const Memory&) { return is_atomic_store(tags); })),
      has_ordered_loads_(memories_with_ordered_loads(subject.system)),
      can_race_(memories_that_can_race(subject)),
      population_(population_of(subject, trial)),
      shadow_(subject.system.memories, population_, {.heeds_vulkan_tags = true}) {}

Datum RunMemory::initial(const Location& word) {
  if (const std::optional<Value> given = subject_.given(word))
    return {given->word(), given->defined() ? Datum::defined : Datum::never_written};
  const Word value = trial_.input.at(subject_, word);
  if (inputs_ != nullptr) inputs_->try_emplace(word, value);
  return {value};
}

exec::WordId RunMemory::word_at(const Location& word, std::uint32_t invocation) {
  const bool shared = subject_.memory(word.memory).per_group;
  const exec::WordId id =
      shadow_.find_or_add({word.memory, shared ? population_.group_of[invocation] : 0, word.place});
  if (id == cells_.size()) cells_.push_back({initial(word)});
  return id;
}

Datum RunMemory::value(exec::WordId word, Word component) {
  const Cell& cell = cells_[word];
  if (component == 0) return cell.value;
  if (cell.others != exec::none) return {others_[cell.others].at(component - 1)};
  const exec::Address& address = shadow_[word].address;
  return initial({subject_.component_of(address.memory, component), address.place});
}

Party RunMemory::party(std::uint32_t instruction, std::uint32_t invocation) const {
  const Word size = subject_.group_size;
  return {instruction, trial_.groups[invocation / size] * size + invocation % size};
}

std::uint32_t RunMemory::number_of(const OtherComponents& others) {
  if (others == others_.front()) return 0;
  const std::uint64_t hash = scramble({std::uint64_t{others[0]} << 32 | others[1], others[2]});
  if (const auto found =
          index_of_others_.find(hash, [&](std::uint32_t each) { return others_[each] == others; }))
    return *found;
  const auto number = static_cast<std::uint32_t>(others_.size());
  index_of_others_.add(hash, number);
  others_.push_back(others);
  return number;
}

bool RunMemory::is_apart(exec::WordId word, std::uint32_t a, std::uint32_t b) const {
  return population_.group_of[a] != population_.group_of[b] &&
         !shadow_.memory_of(word).tags.has(Tag::Glc);
}

void RunMemory::report(exec::WordId word, const exec::Record& earlier, const exec::Record& later,
                       bool harmless) {
  static const Memory coherent{.name = "", .tags = {Tag::Uav, Tag::Glc}};
  const std::uint32_t first = earlier.stamp.invocation;
  const std::uint32_t second = later.stamp.invocation;
  SHOAL_ASSERT(first != second && (writes(earlier.kind) || writes(later.kind)));
  const exec::HappensBefore& order = shadow_.order;
  const bool apart = is_apart(word, first, second);
  const bool fenced =
      apart && order.covers(order.view(second, coherent, population_.group_of[first]),
                            exec::UavSpace, earlier.stamp);
  const exec::Address& address = shadow_[word].address;
  if (!writes(earlier.kind) && has_ordered_loads_[address.memory] &&
      conflict(earlier.kind, later.kind)) {
    const Memory& memory = shadow_.memory_of(word);
    const Memory alike{.name = "", .tags = {Tag::Glc}, .per_group = memory.per_group};
    if (order.covers(order.view(second, alike, population_.group_of[first]), exec::space_of(memory),
                     earlier.stamp))
      return;
  }
  const Fault race{rule_for(shadow_.memory_of(word), earlier.kind, later.kind, apart, fenced),
                   party(earlier.site, first),
                   party(later.site, second),
                   {address.memory, address.place},
                   harmless,
                   fenced};
  if (faults_.size() < (harmless ? 1 : 2) * max_faults || faults_.contains(race.key()))
    record(faults_, race);
}

// The latest unordered access of each instruction stands for the others.
void RunMemory::find_races(exec::WordId word, const exec::Record& later) {
  const auto conflicts = [&](const exec::History& history) {
    pace_.add();
    return conflict(history.kind, later.kind) && history.site < subject_.code().size();
  };
  bool has_harmless = false;
  bool has_any = false;
  const auto found = [&](const exec::Record& earlier) {
    const bool harmless = later.kind == Access::Store && earlier.kind == Access::Store &&
                          earlier.stored == later.stored;
    has_harmless |= harmless;
    has_any = true;
    report(word, earlier, later, harmless);
    return false;
  };
  shadow_.find_unordered(word, later, conflicts, found);
  // A store of the same value must not hide one of another.
  if (has_harmless) shadow_.find_unordered(word, later, conflicts, found, true);
  shadow_.find_unordered(
      word, later,
      [&](const exec::History& history) {
        return history.site < subject_.code().size() &&
               (is_narrow_[history.site] || is_narrow_[later.site]) && !conflicts(history) &&
               (writes(history.kind) || writes(later.kind));
      },
      [&](const exec::Record& earlier) {
        const bool is_peer = population_.group_of[earlier.stamp.invocation] ==
                             population_.group_of[later.stamp.invocation];
        if (!is_peer) report(word, earlier, later, false);
        return is_peer;
      });
  if (!has_any) return;
  // Nor may a race within the group hide one with another group, which has a rule of its own.
  shadow_.for_each_history(word, writes(later.kind), [&](const exec::History& history) {
    if ((later.kind == Access::Load || history.kind == Access::Load) && conflicts(history) &&
        is_apart(word, history.oldest.invocation, later.stamp.invocation))
      report(word, {history.site, history.kind, history.oldest}, later, false);
  });
}

void RunMemory::note_deed(exec::WordId word, std::uint32_t instruction, std::uint32_t invocation,
                          const Deed& deed) {
  if (deed.changes_nothing) return;
  const auto first_site = static_cast<std::uint32_t>(subject_.code().size());
  is_bitwise_.try_emplace(instruction, true).first->second &= deed.is_bitwise;
  const exec::Record now =
      shadow_.now(word, invocation, first_site + instruction, Access::AtomicWrite, deed.packed());
  const auto may_clash = [&](const exec::History& history) {
    return history.site >= first_site &&
           subject_.atomics->may_clash(history.site - first_site, instruction);
  };
  shadow_.find_unordered(word, now, may_clash, [&](const exec::Record& earlier) {
    pace_.add();
    const Deed other{static_cast<Word>(earlier.stored), static_cast<Word>(earlier.stored >> 32)};
    if (deed.is_bitwise && is_bitwise_.at(earlier.site - first_site) &&
        deed.on_bits(other.on_zeros) == other.on_bits(deed.on_zeros) &&
        deed.on_bits(other.on_ones) == other.on_bits(deed.on_ones))
      return true;
    const exec::Address& address = shadow_[word].address;
    const Fault clash{Rule::AtomicOrder,
                      party(earlier.site - first_site, earlier.stamp.invocation),
                      party(instruction, invocation),
                      {address.memory, address.place}};
    if (shadow_.memory_of(word).per_group) {
      clashes_.try_emplace(word, clash);
    } else {
      record(faults_, clash);
    }
    return false;
  });
  shadow_.record(word, now);
}

void RunMemory::note_access(exec::WordId word, const exec::Record& now) {
  constexpr std::uint64_t long_search = 64;
  Cell& cell = cells_[word];
  const bool is_alone = cell.owner == exec::none || cell.owner == now.stamp.invocation;
  cell.owner = is_alone ? now.stamp.invocation : several;
  if (cell.is_crowded && is_alone) {
    held_back_[word].insert_or_assign({now.site, now.kind}, now);
    return;
  }
  const std::uint64_t work = shadow_.work();
  if (std::exchange(cell.is_crowded, false)) {
    for (const auto& entry : std::exchange(held_back_[word], {})) {
      shadow_.record(word, entry.second);
      pace_.add(long_search);
    }
  }
  if (!is_alone && (now.kind != Access::Load || shadow_[word].others != exec::none))
    find_races(word, now);
  shadow_.record(word, now);
  cell.is_crowded = is_alone && shadow_.work() - work > long_search;
  pace_.add(shadow_.work() - work);
}

void RunMemory::access(exec::WordId word, Access kind, std::uint32_t instruction,
                       std::uint32_t invocation, Datum stored, const OtherComponents& others) {
  const Memory& memory = shadow_.memory_of(word);
  if (const auto clash = clashes_.find(word); clash != clashes_.end()) {
    const bool is_read = kind == Access::Load || subject_.atomics->uses_result(instruction);
    if (is_read) record(faults_, clash->second);
    if (is_read || kind == Access::Store) clashes_.erase(clash);
  }
  const std::uint32_t texel = kind == Access::Store ? number_of(others) : 0;
  if (can_race_[shadow_[word].address.memory]) {
    note_access(word, shadow_.now(word, invocation, instruction, kind,
                                  std::uint64_t{texel} << 32 | stored.word));
  }
  const bool reads_and_writes = is_atomic(kind) && !only_writes_[instruction];
  if (kind == Access::Load ? !shadow_.order.is_incoherent(invocation, memory, shadow_[word].writer)
                           : reads_and_writes && heeds_atomics_)
    shadow_.observe(word, invocation);
  if (!writes(kind)) return;
  shadow_.publish(word, invocation, reads_and_writes);
  Cell& cell = cells_[word];
  const std::uint32_t rest = kind == Access::Store ? texel : cell.others;
  if (cell.value != stored || cell.others != rest) ++changes_;
  cell.value = stored;
  cell.others = rest;
}

void RunMemory::barrier(std::uint32_t group, Tags tags) {
  std::vector<std::uint32_t> members(subject_.group_size);
  std::iota(members.begin(), members.end(), group * subject_.group_size);
  shadow_.order.barrier(members, tags);
}

}  // namespace shoal::lint
