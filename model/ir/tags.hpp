// The names that Shoal gives a memory model.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

namespace shoal {

/// A set of events.
enum class Tag : std::uint8_t {
  Read,
  Write,
  Fence,
  InitialWrite,
  Atomic,
  Uav,
  Glc,
  Tgsm,
  UGlobal,
  UGroup,
  SyncG,
  // The rest are Vulkan's.
  Acquire,
  Release,
  Class0,  // The storage class of an access.
  Class1,
  Class2,
  Class3,
  Orders0,  // A storage class in the memory semantics.
  Orders1,
  Orders2,
  Orders3,
  SubgroupScope,
  WorkgroupScope,
  QueueFamilyScope,
  DeviceScope,
  NonPrivate,
  Available,  // Of the access's own word, as is the next.
  Visible,
  MakeAvailable,  // In the memory semantics, as is the next.
  MakeVisible,
  ControlBarrier,
  DeviceAvailable,
  DeviceVisible,
};

inline constexpr auto tag_names = std::to_array<std::string_view>(
    {"R",      "W",      "F",      "IW",   "ATOMIC",   "UAV",      "GLC", "TGSM",    "UGLOBAL",
     "UGROUP", "SYNC_G", "ACQ",    "REL",  "SC0",      "SC1",      "SC2", "SC3",     "SEMSC0",
     "SEMSC1", "SEMSC2", "SEMSC3", "SG",   "WG",       "QF",       "DV",  "NONPRIV", "AV",
     "VIS",    "SEMAV",  "SEMVIS", "CBAR", "AVDEVICE", "VISDEVICE"});

class Tags {
 public:
  constexpr Tags() = default;
  constexpr Tags(std::initializer_list<Tag> tags) {
    for (const Tag tag : tags) add(tag);
  }

  constexpr void add(Tag tag) { bits_ |= bit(tag); }
  [[nodiscard]] constexpr bool has(Tag tag) const { return (bits_ & bit(tag)) != 0; }
  constexpr void remove(Tag tag) { bits_ &= ~bit(tag); }
  [[nodiscard]] constexpr bool has_any(Tags other) const { return (bits_ & other.bits_) != 0; }
  constexpr Tags operator|(Tags other) const {
    other.bits_ |= bits_;
    return other;
  }
  constexpr bool operator==(const Tags&) const = default;

 private:
  static constexpr std::uint64_t bit(Tag tag) {
    return std::uint64_t{1} << static_cast<unsigned>(tag);
  }

  std::uint64_t bits_ = 0;
};

/// A relation between events. An initial write belongs to no invocation and no group, so it is
/// `ext` to every other event. The events of one instruction are not in `po`.
enum class BaseRelation : std::uint8_t {
  ProgramOrder,
  ReadsFrom,
  Coherence,
  SameWord,
  ReadModifyWrite,
  Internal,
  External,
  Identity,
  Address,
  Data,
  Control,
  SameGroup,
  SameBarrier,
  // These are empty in a System with no Hierarchy.
  SameSubgroup,
  SameQueueFamily,
  SameReference,
  SystemSynchronizes,
};

inline constexpr auto relation_names = std::to_array<std::string_view>(
    {"po", "rf", "co", "loc", "rmw", "int", "ext", "id", "addr", "data", "ctrl", "same-group",
     "same-barrier", "same-subgroup", "same-queue-family", "same-reference", "ssw"});

}  // namespace shoal
