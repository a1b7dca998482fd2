// Runs one invocation by itself, given the word that its one atomic finds: its *ticket*. Beside
// each value it keeps how that depends on the ticket.
#pragma once

#include <optional>

#include "checker/exec/interpreter.hpp"
#include "checker/judge/evidence.hpp"
#include "checker/judge/undo.hpp"

namespace shoal::judging {

struct Lineage {
  bool from_ticket = false;
  bool from_identity = false;    // It may differ between invocations with the same ticket.
  std::uint16_t link = no_link;  // The last of a chain from the ticket, if there is just one.
  /// If not 0, the value grows by this much for each 1 that the ticket grows.
  Word slope = 0;
};

/// It fits in two registers, on which the speed of a replay depends.
struct Traced {
  Value value{};
  Lineage lineage{};
};

struct SoloLoad {
  MemoryId memory;
  WordId word;
  bool is_picked;  // By the ticket.
};

struct SoloStore {
  MemoryId memory;
  std::optional<WordId> word;  // None if it is dropped.
  Word value;
  Lineage of_value;
  Lineage of_place;   // And of whether it is in bounds.
  bool is_steered;    // It comes after a branch on the ticket.
  bool is_undefined;  // Then `value` is what was seen there, as any will do.
};

struct SoloAtomic {
  WordId word;
  Word found;
  Word left;
  bool adds;            // It adds the same to whatever it finds.
  std::uint64_t route;  // A hash of the jumps that led to it.
  bool is_own = false;  // Its operand may differ between invocations.
};

class Solo {
 public:
  /// Without `traces`, the lineages that it gives mean nothing, and it is quicker.
  Solo(const System& system, Evidence& evidence, bool traces);

  /// With no ticket, the atomic finds its word's first value. Nothing is stored. Throws OutOfReach
  /// if the invocation is not of this simple kind.
  void run(std::uint32_t id, std::optional<Word> ticket);

  std::optional<SoloAtomic> atomic;
  std::vector<SoloLoad> loads;
  std::vector<SoloStore> stores;
  Lineage of_path;          // Of all that steers it after the atomic: tests, and what could fault.
  std::uint64_t route = 0;  // A hash of all its jumps.
  exec::Thread<Traced> thread;
  std::vector<Link> links;

 private:
  class Machine;  // The interpreter's value domain and memory.

  const System& system_;
  Evidence& evidence_;
  bool traces_;
  std::optional<Routine> quicker_;  // In place of the only routine.
  std::uint32_t runs_ = 0;
};

}  // namespace shoal::judging
