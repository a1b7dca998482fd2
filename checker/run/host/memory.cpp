#include "checker/run/host/memory.hpp"

#include <algorithm>

#include "checker/run/device.hpp"
#include "checker/run/random.hpp"

namespace shoal::host {
namespace {

constexpr std::size_t usual_words = std::size_t{1} << 18;
constexpr std::size_t most_words = std::size_t{1} << 27;
constexpr std::size_t most_instances = 4096;

}  // namespace

HostMemory::HostMemory(const System& system, std::size_t room) : system_(system) {
  std::size_t groups = 1;
  for (const Invocation& invocation : system.invocations)
    groups = std::max<std::size_t>(groups, invocation.group + 1);
  std::size_t words = 0;
  for (const Memory& memory : system.memories) {
    regions_.push_back({words, memory.size ? *memory.size : room, memory.per_group ? groups : 1});
    words += regions_.back().words * regions_.back().copies;
  }
  if (words > most_words)
    throw DeviceError(DeviceError::Kind::Unsupported, "one instance needs over 1 GB of memory");
  instances_ =
      std::clamp<std::size_t>(usual_words / (words + system.invocations.size()), 1, most_instances);
  variables_ = std::vector<Variable>(words * instances_);
}

void HostMemory::reset(std::uint64_t seed, std::size_t instances) {
  Random random(seed);
  for (MemoryId id = 0; id < regions_.size(); ++id) {
    const Memory& memory = system_.memories[id];
    for (std::uint32_t group = 0; group < regions_[id].copies; ++group) {
      for (Word index = 0; index < regions_[id].words; ++index) {
        for (std::size_t instance = 0; instance < instances; ++instance) {
          const Value value = memory.contents.is_any(index) ? random.word() : memory.initial(index);
          at(id, group, index, instance).store(value.key(), std::memory_order_relaxed);
        }
      }
    }
  }
}

std::size_t HostMemory::index_of(MemoryId memory, const Place<Word>& place) {
  if (system_.memories[memory].size) return place[0];
  const std::lock_guard lock(mutex_);
  Region& region = regions_[memory];
  const std::size_t index = region.indices.try_emplace(place, region.indices.size()).first->second;
  if (index >= region.words) throw OutOfRoom();
  return index;
}

}  // namespace shoal::host
