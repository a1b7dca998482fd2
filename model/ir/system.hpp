// A test as the engines see it: scalar steps on words, with no dialect left in it. Bounds, masks
// and inactive invocations have all been turned into ordinary steps.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "model/ir/contents.hpp"
#include "model/ir/question.hpp"
#include "model/ir/tags.hpp"
#include "model/ir/value.hpp"
#include "spec/exchange.hpp"

namespace shoal {

/// A scalar register of one invocation.
using Slot = std::uint32_t;

/// Each invocation starts with these two slots set, and the others at 0.
inline constexpr Slot group_slot = 0;   // Invocation::group_id
inline constexpr Slot member_slot = 1;  // Invocation::member

/// What a step reads: a slot or a constant.
struct Argument {
  static Argument of(Slot slot) { return {slot, {}}; }
  static Argument constant(Value value) { return {std::nullopt, value}; }

  [[nodiscard]] bool is(Word word) const { return !slot && value == Value(word); }

  std::optional<Slot> slot{};
  Value value{};
};

/// Which word of a memory. With a size, the first part is an index and the others are 0. Without
/// one, the three parts together name the word, so that no address wraps.
template <class Part>
using Place = std::array<Part, 3>;

struct Memory {
  std::string name;
  Tags tags{};                 // Of each access to it.
  bool per_group = false;      // Each group has a copy.
  std::optional<Word> size{};  // In words.
  Contents contents{};
  Value rest{};                  // What the words past `contents` start as.
  bool holds_constants = false;  // They are settings, such as counts and sizes, and not data.
  /// Its accesses never race, as the rasterizer orders the pixels that overlap.
  bool is_ordered = false;
  /// If its words are the x of texels: the first of three memories, which have the y, z and w that
  /// they start with. See model/sm5/lower/open.hpp.
  std::optional<std::uint32_t> other_components{};

  [[nodiscard]] Value initial(Word index) const {
    return index < contents.words.size() ? contents.words[index] : rest;
  }
};

using MemoryId = std::uint32_t;

namespace step {

struct Compute {
  Slot result;
  Primitive primitive;
  std::array<Argument, 3> operands;
};

struct Copy {
  Slot result;
  Argument value;
};

/// Some word, which is defined, but of which nothing is known.
struct Arbitrary {
  Slot result;
  /// If not 0, it is a choice of the device: one word for all steps with this number, in every
  /// invocation.
  std::uint32_t common = 0;
};

/// Slots that stand for an array.
struct SlotRange {
  Slot first;
  std::uint32_t count;
};

/// An element of an array, or undefined if the index is undefined or out of range.
struct Pick {
  Slot result;
  SlotRange array;
  Argument index;
};

/// Sets an element. An index that is undefined or out of range makes the whole array undefined.
struct Put {
  SlotRange array;
  Argument index;
  Argument value;
};

/// Taken if `test` is not zero. On an undefined test it goes both ways.
struct Jump {
  Argument test;
  std::uint32_t target;
};

/// One component of an address: `value` if `address` is defined, and otherwise any word at all.
struct Freeze {
  Slot result;
  Argument value;
  Argument address;
  /// Every choice acts like one of these: a multiple of `unit` up to `unit * last`, or 1.
  Word unit;
  Word last;
};

/// Reads memory that nobody writes, so it makes no event. The index is in bounds.
struct Fetch {
  Slot result;
  MemoryId memory;
  Argument index;
};

/// If `when` is zero, there is no event and the result is `otherwise`.
struct Read {
  Slot result;
  MemoryId memory;
  Place<Argument> place;
  Argument when;
  Argument otherwise;
  Tags tags;
  std::uint32_t reference = 0;  // Which of the word's aliases it goes through.
  /// An atomic on 64 bits also takes the word whose place is 1 more in this part, in the same
  /// indivisible step. That goes to the slot after `result`.
  std::optional<std::uint8_t> high_part{};
};

struct Write {
  MemoryId memory;
  Place<Argument> place;
  Argument value;
  Argument when;
  Tags tags;
  std::uint32_t reference = 0;
};

/// The write of an atomic, to the word of the latest Read. It happens if that Read did and `when`
/// is not zero; an undefined `when` goes both ways. Only Compute steps stand between the two.
struct Update {
  Argument value;
  Argument when;
  Tags tags;
  /// Updates of one family, other than 0, leave a word the same in whichever order they come.
  std::uint8_t family = 0;
  Argument high{};  // Of an atomic on 64 bits.
};

/// Writes undefined to every word of a memory, if `when` is not zero.
struct Havoc {
  MemoryId memory;
  Argument when;
  Tags tags{};
};

// Their names in release 0.1.
using Settle = Freeze;
using Wipe = Havoc;

struct Fence {
  Tags tags;
  bool barrier;  // The whole group meets here.
  /// If not 0, only those meet here that have a fence of this number, in whichever group: each
  /// one's nth such fence with the others' nth.
  std::uint32_t meeting = 0;
  /// If not 0, a numbered barrier opens once this many have come, and stays open for the others.
  /// It orders any set of those that come which is at least this large.
  std::uint32_t quorum = 0;
};

/// The members of a group form waves, in order. A lane waits here until each other lane of its wave
/// has ended, or waits at a barrier or at a Wave that is not an earlier one. Those that are here
/// are then the active lanes, and exchange their values. It orders no memory.
struct Wave {
  Slot result;
  spec::Exchange exchange;
  Argument value;
  Argument key;
};

}  // namespace step

using Action = std::variant<step::Compute, step::Copy, step::Arbitrary, step::Pick, step::Put,
                            step::Jump, step::Freeze, step::Fetch, step::Read, step::Write,
                            step::Update, step::Havoc, step::Fence, step::Wave>;

struct Step {
  Action action;
  /// Which instruction of the source it is part of. The steps of one instruction stand together.
  std::uint32_t instruction;
};

/// A jump to steps.size() ends the invocation. Loops nest: each spans from its head to the last
/// jump back to that head, and is entered only at the head.
struct Routine {
  std::vector<Step> steps;
  std::uint32_t slots = member_slot + 1;
};

struct Invocation {
  std::uint32_t routine = 0;
  std::uint32_t group = 0;  // Dense, from 0.
  Word group_id = 0;        // As the test numbers the group.
  Word member = 0;          // Its index within the group.
};

/// The levels below and above the group, and the order that the host puts on invocations.
struct Hierarchy {
  /// Each number is unique in the whole System.
  struct Seat {
    std::uint32_t subgroup;
    std::uint32_t queue_family;
  };

  /// All of one invocation comes before all of another.
  struct Precedence {
    std::uint32_t earlier;
    std::uint32_t later;
  };

  std::vector<Seat> seats{};  // One for each invocation.
  std::vector<Precedence> precedences{};
};

struct RegisterProbe {
  std::uint32_t invocation;
  Slot slot;
};

struct WordProbe {
  MemoryId memory;
  std::uint32_t group;  // 0 unless the memory is per group.
  Place<Word> place;
};

/// Where a name of the question gets its final value.
using Probe = std::variant<RegisterProbe, WordProbe>;

/// The IDs of groups, and of their members, count along x first.
struct DispatchShape {
  std::array<Word, 3> groups{1, 1, 1};  // These two are those of a dispatch.
  std::array<Word, 3> group_size{1, 1, 1};
  bool is_compute = true;  // The invocations of a graphics stage cannot work together as a group.
};

struct SourceMap;  // model/ir/source_map.hpp

struct System {
  std::vector<Memory> memories;
  std::vector<Routine> routines;
  std::vector<Invocation> invocations;
  Question question;
  bool is_dispatch = false;   // One shader for all, so there may be very many invocations.
  std::vector<Probe> probes;  // One for each of question.names.
  std::optional<Hierarchy> hierarchy{};
  DispatchShape shape{};
  std::shared_ptr<const SourceMap> source_map{};  // Each front end gives one.
  /// The sizes of wave that the device may have, if the code can tell. The steps are those for the
  /// first, which step 0 copies to a slot. `with_wave_size` makes those for another.
  std::vector<Word> wave_sizes{};
};

}  // namespace shoal
