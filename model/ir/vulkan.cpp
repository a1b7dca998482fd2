#include "model/ir/vulkan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/ir/verify.hpp"

namespace shoal {
namespace {

constexpr Tags storage_classes = {buffer_class, shared_class, image_class};
constexpr Tags any_scope = {Tag::SubgroupScope, Tag::WorkgroupScope, Tag::QueueFamilyScope,
                            Tag::DeviceScope};

enum class Reach : std::uint8_t { Invocation, Subgroup, Workgroup, Device };

Reach reach_of(Tags scope) {
  if (scope.has_any({Tag::QueueFamilyScope, Tag::DeviceScope})) return Reach::Device;
  if (scope.has(Tag::WorkgroupScope)) return Reach::Workgroup;
  return scope.has(Tag::SubgroupScope) ? Reach::Subgroup : Reach::Invocation;
}

/// What a memory's accesses are, and the fences and atomics that may order them.
struct Usage {
  Reach least = Reach::Device;  // These two are how far its loads and stores are coherent.
  Reach most = Reach::Invocation;
  bool has_plain_access = false;
  bool is_written = false;
  bool is_private = false;  // Some load or store is private.
  bool is_shared = false;   // Some load or store is not private.
  bool has_narrow_atomic = false;
  Reach fences = Reach::Invocation;  // The widest that names its class.
  bool is_left_out = false;          // Some fence names the other class of UAV, and not its own.
};

struct Survey {
  explicit Survey(const System& system) : memories(system.memories.size()) {
    for (const Step& step : system.routines.front().steps) {
      const auto* fence = std::get_if<step::Fence>(&step.action);
      const auto* read = std::get_if<step::Read>(&step.action);
      const Tags tags = fence != nullptr ? fence->tags : read != nullptr ? read->tags : Tags();
      if (!tags.has_any({Tag::Orders0, Tag::Orders1, Tag::Orders2})) continue;
      if (std::find(semantics.begin(), semantics.end(), tags) == semantics.end())
        semantics.push_back(tags);
      has_part_of_a_fence |= fence == nullptr || tags.has(Tag::Acquire) != tags.has(Tag::Release);
      has_subgroup_fence |= reach_of(tags) == Reach::Subgroup;
    }
    for (const Step& step : system.routines.front().steps) {
      if (const auto* read = std::get_if<step::Read>(&step.action))
        add(system.memories[read->memory], read->tags, false, memories[read->memory]);
      if (const auto* write = std::get_if<step::Write>(&step.action))
        add(system.memories[write->memory], write->tags, true, memories[write->memory]);
    }
  }

  void add(const Memory& memory, Tags access, bool writes, Usage& usage) const {
    if (!memory.tags.has_any(storage_classes)) return;
    const bool is_atomic = access.has(Tag::Atomic);
    usage.is_written |= writes || (is_atomic && access.has(Tag::Available));
    usage.has_narrow_atomic |= is_atomic && is_narrow(access, memory);
    const Tag named = memory.per_group               ? Tag::Orders1
                      : memory.tags.has(image_class) ? Tag::Orders2
                                                     : Tag::Orders0;
    // An access that is merely not private leaves its availability or visibility to the fences.
    Reach by_some = Reach::Invocation;
    Reach by_all = Reach::Device;  // One fence does not widen what another has made available.
    for (const Tags fence : semantics) {
      usage.is_left_out |=
          !memory.per_group && !fence.has(named) && fence.has_any({Tag::Orders0, Tag::Orders2});
      if (!fence.has(named)) continue;
      usage.fences = std::max(usage.fences, reach_of(fence));
      if (fence.has(writes ? Tag::MakeAvailable : Tag::MakeVisible)) {
        by_some = std::max(by_some, reach_of(fence));
        by_all = std::min(by_all, reach_of(fence));
      } else if (fence.has(writes ? Tag::Release : Tag::Acquire)) {
        by_all = Reach::Invocation;
      }
    }
    if (is_atomic) return;
    const Reach own =
        access.has_any({Tag::Available, Tag::Visible}) ? reach_of(access) : Reach::Invocation;
    const Reach most = access.has(Tag::NonPrivate) ? std::max(own, by_some) : Reach::Invocation;
    usage.has_plain_access = true;
    (access.has(Tag::NonPrivate) ? usage.is_shared : usage.is_private) = true;
    usage.most = std::max(usage.most, most);
    usage.least = std::min(usage.least, std::min(most, std::max(own, by_all)));
  }

  std::vector<Tags> semantics;
  std::vector<Usage> memories;
  bool has_part_of_a_fence = false;
  bool has_subgroup_fence = false;
};

Tags without_any(Tags tags, std::initializer_list<Tag> unwanted) {
  for (const Tag tag : unwanted) tags.remove(tag);
  return tags;
}

/// The step as Vulkan has it, or none. `atomic` is the latest Read, as it was.
std::optional<Action> as_vulkan_action(Action action, step::Read& atomic) {
  if (auto* fence = std::get_if<step::Fence>(&action)) {
    if (!fence->tags.has_any(any_scope)) return std::nullopt;
    fence->tags = without_any(fence->tags, {Tag::UGlobal, Tag::UGroup, Tag::SyncG});
    if (fence->tags.has(Tag::ControlBarrier) && !fence->barrier) fence->meeting = 1;
  } else if (auto* read = std::get_if<step::Read>(&action); read != nullptr) {
    atomic = *read;
    if (read->high_part) return action;  // No engine for vulkan.cat takes it.
    if (is_atomic_store(read->tags)) return step::Copy{read->result, {}};
    read->tags = without_any(read->tags, {Tag::Release, Tag::Available, Tag::MakeAvailable});
  } else if (auto* update = std::get_if<step::Update>(&action);
             update != nullptr && !atomic.high_part) {
    if (update->when.is(0)) return std::nullopt;
    if (update->tags.has(Tag::Available) && !update->tags.has(Tag::Visible))
      return step::Write{atomic.memory, atomic.place, update->value, atomic.when, update->tags};
    update->tags = without_any(update->tags, {Tag::Acquire, Tag::Visible, Tag::MakeVisible});
  }
  return action;
}

}  // namespace

bool is_vulkan_shader(const System& system) {
  return system.is_dispatch && !system.hierarchy &&
         std::any_of(system.memories.begin(), system.memories.end(),
                     [](const Memory& memory) { return memory.tags.has_any(storage_classes); });
}

std::vector<bool> memories_with_ordered_loads(const System& system) {
  std::vector<bool> ordered;
  const Survey survey(system);
  ordered.reserve(survey.memories.size());
  for (const Usage& usage : survey.memories)
    ordered.push_back(usage.is_shared && usage.fences != Reach::Invocation);
  return ordered;
}

void settle_coherence(System& system) {
  if (!is_vulkan_shader(system)) return;
  const Survey survey(system);
  for (MemoryId id = 0; id < system.memories.size(); ++id) {
    const Usage& usage = survey.memories[id];
    Memory& memory = system.memories[id];
    if (!usage.has_plain_access) continue;
    if (usage.most == Reach::Device && !memory.per_group) memory.tags.add(Tag::Glc);
    if (usage.fences == Reach::Invocation ? usage.is_left_out || survey.has_part_of_a_fence
                                          : usage.most == Reach::Invocation)
      memory.tags.add(Tag::Class3);
  }
}

std::vector<std::string> limits_of_nearest_tags(const System& system) {
  std::vector<std::string> limits;
  if (!is_vulkan_shader(system)) return limits;
  const Survey survey(system);
  bool has_fenced_memory = false;
  for (MemoryId id = 0; id < system.memories.size(); ++id) {
    const Usage& usage = survey.memories[id];
    const Memory& memory = system.memories[id];
    if (usage.has_narrow_atomic && usage.is_written) {
      limits.push_back(fmt::format(
          "Some atomics on {} have a narrow scope, and not every race among them was sought.",
          memory.name));
    }
    if (!usage.has_plain_access || !usage.is_written || usage.fences == Reach::Invocation) continue;
    has_fenced_memory = true;
    const Reach needed =
        std::min(usage.fences, memory.tags.has(Tag::Glc) ? Reach::Device : Reach::Workgroup);
    if ((usage.is_shared && usage.is_private) || (!is_unordered(memory) && usage.least < needed)) {
      limits.push_back(
          fmt::format("The accesses to {} differ in how far they are available and visible, and "
                      "were all taken to be alike.",
                      memory.name));
    }
    if (usage.is_left_out && usage.is_shared) {
      limits.push_back(fmt::format(
          "A fence for buffers and one for images were both taken to order {}.", memory.name));
    }
  }
  if (has_fenced_memory && survey.has_part_of_a_fence)
    limits.emplace_back(
        "A release was taken to reach through every later write, and an acquire through every "
        "earlier read.");
  if (has_fenced_memory && survey.has_subgroup_fence)
    limits.emplace_back("A fence for a subgroup was taken to reach its whole workgroup.");
  return limits;
}

bool are_nearest_tags_exact(const System& system) {
  const Survey survey(system);
  const auto is_inexact = [&](const Usage& usage) {
    return usage.is_written && !usage.has_plain_access &&
           (usage.is_left_out || (usage.fences != Reach::Invocation &&
                                  (survey.has_part_of_a_fence || survey.has_subgroup_fence)));
  };
  return limits_of_nearest_tags(system).empty() &&
         std::none_of(survey.memories.begin(), survey.memories.end(), is_inexact);
}

System with_vulkan_tags_alone(System system, Word subgroup_size) {
  for (Routine& routine : system.routines) {
    std::vector<Step> steps;
    std::vector<std::uint32_t> moved;
    step::Read atomic{};
    for (const Step& step : routine.steps) {
      moved.push_back(static_cast<std::uint32_t>(steps.size()));
      if (const std::optional<Action> action = as_vulkan_action(step.action, atomic))
        steps.push_back({*action, step.instruction});
    }
    moved.push_back(static_cast<std::uint32_t>(steps.size()));
    for (Step& step : steps) {
      if (auto* jump = std::get_if<step::Jump>(&step.action)) jump->target = moved[jump->target];
    }
    routine.steps = std::move(steps);
  }
  for (Memory& memory : system.memories)
    memory.tags = without_any(memory.tags, {Tag::Uav, Tag::Glc, Tag::Tgsm, Tag::Class3});
  std::vector<Hierarchy::Seat>& seats = system.hierarchy.emplace().seats;
  for (std::uint32_t i = 0; i < system.invocations.size(); ++i)
    seats.push_back({i - system.invocations[i].member % subgroup_size, 0});
  verify(system);
  return system;
}

}  // namespace shoal
