// The happens-before tracker: `hb` of d3d11-acqrel.cat, kept up as a run goes with vector clocks
// (Mattern, 1989), as in DJIT+ (Pozniansky and Schuster, PPoPP 2003).
//
// One access happens before another if a sync after the first is chained to a sync before the
// second, so each invocation keeps a clock of the syncs that are chained to its latest. A barrier
// takes one entry for the whole group, which is why a shader that only uses barriers costs time in
// proportion to its accesses.
#pragma once

#include <array>
#include <limits>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "checker/exec/clocks.hpp"
#include "checker/exec/properties.hpp"
#include "model/ir/system.hpp"

namespace shoal::exec {

inline constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

/// Those that take part in a run, numbered densely.
struct Population {
  explicit Population(const System& system);
  Population(std::uint32_t group_count, std::uint32_t group_size);

  std::vector<std::uint32_t> group_of;  // For each invocation.
  std::uint32_t groups = 0;
  bool has_fences = true;  // With none, nothing is ordered, and nothing need be kept.
};

/// 22.17.7: a sync orders only the memory that its options name.
enum Space : std::uint8_t { UavSpace, SharedSpace };

inline constexpr std::array<Space, 2> spaces = {UavSpace, SharedSpace};

inline Space space_of(const Memory& memory) { return memory.per_group ? SharedSpace : UavSpace; }

inline bool orders(Tags fence, Space space) {
  return space == SharedSpace ? fence.has(Tag::SyncG)
                              : fence.has(Tag::UGlobal) || fence.has(Tag::UGroup);
}

/// The syncs reached by `chain-group`, and by `chain-device`.
struct Known {
  Clock group = 0;
  Clock device = 0;

  bool operator==(const Known&) const = default;
};

/// What a read of a word's latest write picks up.
struct Release {
  Clock device = 0;
  std::uint32_t group = none;
  Known in_group{};
  /// Through a chain of atomics. Copies of a run share it until one of them changes it.
  std::shared_ptr<std::map<std::uint32_t, Known>> in_other_groups{};
};

/// Where an access stands among its invocation's syncs.
struct Stamp {
  std::uint32_t invocation;
  std::uint32_t fences;  // Of the access's space, before it.
  std::uint32_t epoch;   // Barriers before it.
};

class HappensBefore {
 public:
  /// It refers to `population`. A copy goes on by itself from the same point.
  HappensBefore(const Population& population, const ModelProperties& model);

  void fence(std::uint32_t invocation, Tags tags);
  void barrier(std::span<const std::uint32_t> members, Tags tags);
  /// Orders an invocation that has ended before the barrier at which `waiting` stands.
  void farewell(std::uint32_t invocation, std::uint32_t waiting);
  void acquire(std::uint32_t invocation, Space space, const Release& release);
  /// An atomic adds to what the word released before; a store replaces it.
  void release(std::uint32_t invocation, Space space, bool is_atomic, Release& release);

  [[nodiscard]] std::uint32_t epoch(std::uint32_t group) const { return epochs_[group]; }
  [[nodiscard]] Stamp stamp(std::uint32_t invocation, Space space) const;
  /// What the next access of an invocation to a memory knows of those by a group.
  [[nodiscard]] Clock view(std::uint32_t invocation, const Memory& memory,
                           std::uint32_t group) const;
  /// Whether a load gets an undefined value from a write by this group, or by none (7.14.4).
  [[nodiscard]] bool is_incoherent(std::uint32_t invocation, const Memory& memory,
                                   std::uint32_t writer) const {
    return !is_sequential_ && writer != none &&
           (writer != group_of(invocation) || is_adrift(invocation)) && !memory.tags.has(Tag::Glc);
  }
  /// Whether all that a group did in an epoch happens before an access with this view.
  [[nodiscard]] bool covers(Clock view, Space space, std::uint32_t group,
                            std::uint32_t epoch) const;
  [[nodiscard]] bool covers(Clock view, Space space, const Stamp& earlier) const;

  /// The same, leaving barriers aside. The access may be a stranger's.
  [[nodiscard]] bool covers_by_fence(Clock view, Space space, const Stamp& earlier) const {
    return clocks_->get(view, invocation_key(earlier.invocation, space)) > earlier.fences;
  }

  /// A symmetry reduction hides who made an access by stamping it as a *stranger's*. Such an access
  /// happens before only those that synchronize with a word that vouches for the stranger.
  static constexpr std::uint32_t strangers = 64;
  [[nodiscard]] std::uint32_t stranger(std::uint32_t number) const {
    return static_cast<std::uint32_t>(population_->group_of.size()) + number;
  }
  void vouch(std::uint32_t number, Release& release);
  /// Whether an invocation's next write to a UAV releases this access to the device.
  [[nodiscard]] bool has_released(std::uint32_t invocation, const Stamp& access) const {
    return !standings_.empty() && covers(standings_[invocation].released, UavSpace, access);
  }
  /// From now on, the invocation synchronizes with its group as with any other.
  void set_adrift(std::uint32_t invocation);
  [[nodiscard]] bool is_adrift(std::uint32_t invocation) const {
    return !adrift_.empty() && adrift_[invocation];
  }

  /// Calls `visit(role, clock, is_for_group)` on each clock of an invocation that is not empty.
  template <class Visit>
  void for_each_clock(std::uint32_t invocation, Visit visit) const {
    if (standings_.empty()) return;
    const auto& [sides, released, pending_global] = standings_[invocation];
    // What is pending is only ever used together with what is known.
    const auto with = [&](Clock pending, Clock known) { return clocks_->join(pending, known); };
    const std::array all = {released,
                            with(pending_global, sides[0].known.device),
                            sides[0].known.device,
                            with(sides[0].pending.device, sides[0].known.device),
                            sides[1].known.device,
                            with(sides[1].pending.device, sides[1].known.device),
                            sides[0].known.group,
                            with(sides[0].pending.group, sides[0].known.group),
                            sides[1].known.group,
                            with(sides[1].pending.group, sides[1].known.group)};
    for (std::size_t role = 0; role < all.size(); ++role) {
      if (all[role] != 0) visit(role, all[role], role == 3 || role >= 5);
    }
  }
  /// Calls `visit(role, clock)` on those of a word. The one for the device has role 0.
  template <class Visit>
  void for_each_clock(const Release& release, Visit visit) const {
    const auto visit_group = [&](std::uint64_t group, Known known) {
      if (known.group != 0) visit(2 * group + 1, known.group);
      if (known.device != 0) visit(2 * group + 2, known.device);
    };
    if (release.device != 0) visit(0, release.device);
    visit_group(release.group, release.in_group);
    if (!release.in_other_groups) return;
    for (const auto& [group, known] : *release.in_other_groups) visit_group(group, known);
  }
  template <class Visit>
  void for_each_entry(Clock clock, Visit visit) const {
    clocks_->for_each(clock, visit);
  }
  /// A clock covers the access if its entry for either key is above the count beside that.
  [[nodiscard]] std::array<std::pair<std::size_t, std::uint32_t>, 2> entries_for(
      const Stamp& access, std::uint32_t group, Space space) const {
    return {{{group_key(group, space), access.epoch},
             {invocation_key(access.invocation, space), access.fences}}};
  }

  [[nodiscard]] std::uint64_t hash(std::uint32_t invocation) const;

 private:
  struct Side {
    Known known{};    // As of the latest sync of this space.
    Known pending{};  // What the next will learn.
    std::uint32_t fences = 0;
  };

  struct Standing {
    std::array<Side, 2> sides{};
    Clock released = 0;        // As of the latest _uglobal.
    Clock pending_global = 0;  // What the next _uglobal will learn.
  };

  Known join(Known a, Known b);
  Known raise(Known known, std::size_t key, std::uint32_t count);
  void half_fence(std::uint32_t invocation, Tags tags);
  Known gather(Standing& standing, Tags tags);
  static void learn(Standing& standing, Tags tags, Known known);
  [[nodiscard]] std::uint64_t hash(Known known) const;
  [[nodiscard]] std::uint32_t group_of(std::uint32_t invocation) const {
    return population_->group_of[invocation];
  }
  static std::size_t group_key(std::uint32_t group, Space space) {
    return 2 * std::size_t{group} + space;
  }
  [[nodiscard]] std::size_t invocation_key(std::uint32_t invocation, Space space) const {
    return 2 * (epochs_.size() + invocation) + space;
  }

  const Population* population_;
  bool is_sequential_;
  bool heeds_vulkan_tags_;
  std::vector<std::uint32_t> epochs_;
  std::shared_ptr<Clocks> clocks_;  // It only grows, so copies can share it.
  std::vector<bool> adrift_;
  std::vector<Standing> standings_;  // None if the test has no sync.
};

}  // namespace shoal::exec
