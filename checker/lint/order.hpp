// The `hb` of d3d11.cat, kept as a run goes. Shared memory and UAVs each have an Order, and a
// chain passes from one to the other only at a sync that fences both.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

namespace shoal::lint {

/// A sparse vector clock: how many fences of an invocation, or barriers of a group, are known to
/// have happened. One entry for a barrier stands for all of its group, which keeps clocks short.
/// Null is empty.
using Clock = std::shared_ptr<const std::vector<std::pair<std::uint32_t, std::uint32_t>>>;

/// When an access happened. Invocations and groups are counted densely among those that run.
struct Stamp {
  std::uint32_t invocation;
  std::uint32_t fences;
  std::uint32_t barriers;
};

/// What reading a word's value tells of fences before the writes that made it.
struct Released {
  Clock to_all;
  std::map<std::uint32_t, Clock> to_group;
};

enum class Scope : std::uint8_t { None, Group, Device };

class Order {
 public:
  /// Orders with different `index` use different keys, so one clock can speak of both.
  Order(std::uint32_t groups, std::uint32_t group_size, std::uint32_t index);

  [[nodiscard]] Stamp now(std::uint32_t invocation) const;
  /// Whether fences put that access before what the invocation does next.
  [[nodiscard]] bool precedes(const Stamp& access, std::uint32_t invocation) const;

  void fence(std::uint32_t invocation, Scope scope);
  /// `fences_both` says that the other Order has this barrier too.
  void barrier(std::uint32_t group, Scope scope, bool fences_both);
  void write(std::uint32_t invocation, Released& word) const;
  void read(std::uint32_t invocation, const Released& word);
  /// All that is before the invocation's latest fence.
  [[nodiscard]] Clock fenced(std::uint32_t invocation) const;
  void learn(std::uint32_t invocation, const Clock& clock);
  void end(std::uint32_t invocation) { invocations_[invocation] = {}; }

 private:
  struct Knowledge {
    Clock known;               // At the latest fence.
    Clock known_to_device;     // At the latest sync_uglobal.
    Clock waiting;             // For the next fence.
    Clock waiting_for_device;  // For the next sync_uglobal.
    std::uint32_t fences = 0;  // Other than barriers.
    std::uint32_t device_fences = 0;
    bool fenced_alone = false;  // Since the latest barrier.
  };

  [[nodiscard]] std::uint32_t key_of(std::uint32_t invocation) const {
    return first_key_ + invocation;
  }
  [[nodiscard]] std::uint32_t key_of_group(std::uint32_t group) const;
  static void acquire(Knowledge& self, Scope scope);

  std::uint32_t group_size_;
  std::uint32_t first_key_;
  std::vector<Knowledge> invocations_;
  std::vector<std::uint32_t> barriers_;  // For each group.
};

}  // namespace shoal::lint
