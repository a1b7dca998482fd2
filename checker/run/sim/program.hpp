// A routine decoded for the simulator. It is cut into blocks with no jump inside. The operations of
// a block happen in any order that their operands, their words and the syncs between them leave
// open; each has a row of its own for its result, so that reusing a register orders nothing.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "checker/run/sim/rows.hpp"
#include "model/ir/system.hpp"

namespace shoal::sim {

/// A row among the constants, or among those of the invocation.
struct Ref {
  RowId row = 0;
  bool is_constant = true;

  bool operator==(const Ref&) const = default;
};

/// A bit for each operation of a block.
using OpSet = std::uint64_t;

struct Op {
  const Action* action = nullptr;
  Ref result{};
  std::array<Ref, 3> operands{};  // For an access: `when`, and the value or `otherwise`.
  Place<Ref> place{};
  MemoryId memory = 0;
  /// Of an atomic on 64 bits: as Read::high_part, and the high word that is read or written.
  std::optional<std::uint8_t> high_part{};
  Ref high{};
  OpSet after = 0;          // It waits for these,
  OpSet after_if_same = 0;  // and for these unless their words are known to be others.
  OpSet place_after = 0;    // Its word is known once these are done.
  bool dawdles = false;     // It happens at a random time, and not as soon as it can.
};

struct Block {
  std::vector<Op> ops{};
  /// What later blocks need: a register's own row, and where its value is.
  std::vector<std::pair<RowId, Ref>> results{};
  Ref test{};  // If it is not zero, `target` is next.
  std::uint32_t target = 0;
};

struct Program {
  std::vector<Block> blocks;
  std::vector<RowId> homes;  // For each slot that lives from one block to another.
  std::vector<Slot> inputs;  // The slots whose first values matter.
  RowId rows = 0;
  std::size_t longest_block = 0;
};

struct Programs {
  std::vector<Program> routines;
  std::vector<Value> constants;
  std::size_t accesses = 0;
};

/// With `split_atomics`, other things can happen between an atomic's read and its write.
Programs decode(const System& system, bool split_atomics);

}  // namespace shoal::sim
