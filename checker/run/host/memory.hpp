// The memory of a batch of instances, as atomic variables of the host. The copies of one word lie
// side by side, so that the words of one instance are in different cache lines.
#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "model/ir/system.hpp"

namespace shoal::host {

/// A value, as Value::key gives it.
using Variable = std::atomic<std::uint64_t>;

inline Value value_of(std::uint64_t key) {
  return key == Value::undefined().key() ? Value::undefined() : static_cast<Word>(key);
}

/// A view with no size had more words used than there was room for.
struct OutOfRoom {};

class HostMemory {
 public:
  /// `room` is how many words a view with no size gets.
  HostMemory(const System& system, std::size_t room);

  [[nodiscard]] std::size_t instances() const { return instances_; }
  void reset(std::uint64_t seed, std::size_t instances);

  /// Where a word lies in its memory. Any thread may ask. Throws OutOfRoom.
  std::size_t index_of(MemoryId memory, const Place<Word>& place);
  [[nodiscard]] std::size_t size_of(MemoryId memory) const { return regions_[memory].words; }
  Variable& at(MemoryId memory, std::uint32_t group, std::size_t index, std::size_t instance) {
    const Region& region = regions_[memory];
    const std::size_t copy = region.copies == 1 ? 0 : group;
    return variables_[(region.first + copy * region.words + index) * instances_ + instance];
  }

 private:
  struct Region {
    std::size_t first;
    std::size_t words;
    std::size_t copies;
    std::map<Place<Word>, std::size_t> indices{};  // If it has no size.
  };

  const System& system_;
  std::vector<Region> regions_;
  std::size_t instances_ = 1;
  std::vector<Variable> variables_;
  std::mutex mutex_;
};

}  // namespace shoal::host
