#include "model/ir/mapping.hpp"

#include <span>

#include "model/ir/source_map.hpp"
#include "model/ir/verify.hpp"
#include "model/support/overloaded.hpp"

namespace shoal {
namespace {

const Mapping::Accesses& accesses_to(const Memory& memory, const Mapping& mapping) {
  if (memory.tags.has(Tag::Glc)) return mapping.memories[0];
  return mapping.memories[memory.tags.has(Tag::Tgsm) ? 2 : 1];
}

std::span<const Tags> fences_of(const step::Fence& sync, const Mapping& mapping) {
  const unsigned uav = sync.tags.has(Tag::UGlobal) ? 8 : sync.tags.has(Tag::UGroup) ? 4 : 0;
  const unsigned options = uav + (sync.tags.has(Tag::SyncG) ? 2 : 0) + (sync.barrier ? 1 : 0);
  return options == 0 ? std::span<const Tags>() : mapping.syncs.at(options - 1);
}

void map_routine(const Mapping& mapping, const std::vector<Memory>& memories, Routine& routine) {
  std::vector<Step> steps;
  std::vector<std::uint32_t> moved;
  MemoryId latest_read = 0;
  const auto to = [&](MemoryId memory) { return accesses_to(memories[memory], mapping); };
  for (Step step : routine.steps) {
    moved.push_back(static_cast<std::uint32_t>(steps.size()));
    step.instruction *= Mapping::max_fences;
    if (const auto* sync = std::get_if<step::Fence>(&step.action)) {
      for (const Tags fence : fences_of(*sync, mapping))
        steps.push_back({step::Fence{fence, fence.has(Tag::ControlBarrier)}, step.instruction++});
      continue;
    }
    std::visit(
        Overloaded{[&](step::Read& read) {
                     latest_read = read.memory;
                     read.tags = read.tags.has(Tag::Atomic) ? to(read.memory).atomic_read
                                                            : to(read.memory).load;
                   },
                   [&](step::Update& update) { update.tags = to(latest_read).atomic_write; },
                   [&](step::Write& write) { write.tags = to(write.memory).store; },
                   [&](step::Havoc& havoc) { havoc.tags = to(havoc.memory).store; }, [](auto&) {}},
        step.action);
    steps.push_back(step);
  }
  moved.push_back(static_cast<std::uint32_t>(steps.size()));
  for (Step& step : steps) {
    if (auto* jump = std::get_if<step::Jump>(&step.action)) jump->target = moved[jump->target];
  }
  routine.steps = std::move(steps);
}

}  // namespace

System apply_mapping(const Mapping& mapping, System system) {
  for (Routine& routine : system.routines) map_routine(mapping, system.memories, routine);
  for (Memory& memory : system.memories) memory.tags = {};
  if (system.source_map) {
    SourceMap map = *system.source_map;
    map.stride *= Mapping::max_fences;
    system.source_map = std::make_shared<SourceMap>(std::move(map));
  }
  Hierarchy& hierarchy = system.hierarchy.emplace();
  for (std::uint32_t i = 0; i < system.invocations.size(); ++i) hierarchy.seats.push_back({i, 0});
  verify(system);
  return system;
}

}  // namespace shoal
