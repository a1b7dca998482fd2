// A cycle of relations between accesses, in diy7's notation, and where its test puts them.
//
// Such critical cycles are from Shasha and Snir (TOPLAS 1988), and their use to make tests from
// Alglave et al., "Fences in Weak Memory Models" (CAV 2010).
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "spec/instruction.hpp"

namespace shoal::generate {

enum class Direction : std::uint8_t { Write, Read };
enum class Dependency : std::uint8_t { None, Address, Data, Control };

/// What orders two accesses of one invocation.
struct Link {
  spec::SyncOptions sync{};
  Dependency dependency = Dependency::None;

  bool operator==(const Link&) const = default;
};

struct Edge {
  enum class Kind : std::uint8_t { Program, ReadsFrom, FromRead, Coherence };

  Kind kind = Kind::Program;
  Direction from = Direction::Write;
  Direction to = Direction::Write;
  bool is_external = false;  // It leads to the next invocation.
  bool changes_word = false;
  Link link{};
};

/// The first edge leaves the first access of P0.
using Cycle = std::vector<Edge>;

enum class Storage : std::uint8_t { Glc, Uav, Tgsm };
inline constexpr auto storage_names = std::to_array<std::string_view>({"glc", "uav", "tgsm"});

struct Sketch {
  Cycle cycle;
  std::vector<std::uint32_t> groups{};  // For each invocation. With none, each has its own.
  Storage storage = Storage::Glc;
  bool atomics = false;  // Every access is one.
};

/// Such as "PodWW Rfe UGlobaldRR Fre". It is turned to start where its customary name does. Throws
/// std::invalid_argument.
Cycle parse_cycle(std::string_view text);
/// `groups` is like "0,0,1", in the order of the columns. If it is empty, they share a group only
/// for shared memory or a barrier.
Sketch parse_sketch(std::string_view cycle, std::string_view groups, Storage storage, bool atomics);
std::string spell(const Cycle& cycle);
/// "uglobal_g", "addr" or "po".
std::string spell(const Link& link);

/// The edge from an invocation's last access to the next one's first. One must be a write.
Edge communication(Direction from, Direction to, bool is_external);
std::size_t invocations_in(const Cycle& cycle);

}  // namespace shoal::generate
