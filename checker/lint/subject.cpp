#include "checker/lint/subject.hpp"

#include <algorithm>
#include <utility>

#include "checker/lint/atomic_order.hpp"
#include "model/support/invariant.hpp"

namespace shoal::lint {

Subject::Subject(System given, Assumption assumed, const Budget& budget)
    : system(std::move(given)),
      assumption(std::move(assumed)),
      grid(system.shape.groups),
      group_size(static_cast<Word>(volume(system.shape.group_size))) {
  SHOAL_ASSERT(system.is_dispatch && system.routines.size() == 1);
  SHOAL_ASSERT(system.source_map && system.source_map->stride == 1);
  if (system.invocations.size() > max_running) system.invocations = std::vector<Invocation>();
  Influences influences = find_influences(system, code().size(), budget);
  steering = std::move(influences.steering);
  values = std::move(influences.values);
  for (std::uint32_t i = 0; i < code().size(); ++i) {
    if (is(i, Form::Sync)) steering_of_syncs |= steering[i];
  }
  atomics = std::make_shared<const AtomicRoles>(*this);
}

MemoryId Subject::component_of(MemoryId id, Word component) const {
  return component == 0 ? id : memory(id).other_components.value() + component - 1;
}

std::optional<Value> Subject::given(const Location& word) const {
  if (word.memory == arbitrary_memory) return std::nullopt;
  const Memory& holder = memory(word.memory);
  const Value value = holder.initial(word.place[0]);
  if (holder.contents.is_any(word.place[0]) || (!value.defined() && !holder.per_group))
    return std::nullopt;
  return value;
}

const Place<Word>& Subject::reach_of(MemoryId id) const {
  static const SourceMemory plain;
  const std::vector<SourceMemory>& memories = system.source_map->memories;
  return (id < memories.size() ? memories[id] : plain).reach;
}

bool Subject::is_steered(Influence by) const {
  return std::any_of(steering.begin(), steering.end(),
                     [&](Influence influence) { return (influence & by) != 0; });
}

bool Subject::fills(std::uint32_t instruction) const {
  return is(instruction, Form::Store) || is(instruction, Form::Exchange);
}

Influence Subject::steering_of_fills(MemoryId id) const {
  Influence by = 0;
  for (std::uint32_t i = 0; i < code().size(); ++i) {
    if (fills(i) && memory_at(i) == id) by |= steering[i];
  }
  return by;
}

}  // namespace shoal::lint
