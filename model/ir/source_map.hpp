// Where the parts of a System come from, in terms that any language can give: the place of each
// instruction, and the name of each word. It has no say in what the System means.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/ir/data_type.hpp"
#include "model/ir/origin.hpp"
#include "model/ir/system.hpp"
#include "model/support/diagnostic.hpp"
#include "spec/instruction.hpp"

namespace shoal {

/// One instruction or statement, as its author wrote it.
struct SourceInstruction {
  enum class Kind : std::uint8_t {
    Other,
    Arithmetic,
    Load,
    Store,
    Atomic,
    Exchange,  // An atomic that writes a value which owes nothing to the one before.
    Counter,   // An atomic on the hidden counter of `memory`.
    Sync,      // A fence or a barrier.
  };

  std::uint32_t file = 0;  // In SourceMap::files.
  Position position{};
  /// If the line is not 0, these two stand in for `position`. Debug information gives them, and the
  /// text of its file may be missing.
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string quotation{};  // If it is empty, the whole line is quoted.

  Kind kind = Kind::Other;
  std::optional<MemoryId> memory{};  // The one that it names.
  /// Its address as written, if that is constant. Otherwise its Freeze steps have the parts.
  Place<Word> address{};
  spec::SyncOptions sync{};

  [[nodiscard]] bool is_atomic() const { return kind == Kind::Atomic || kind == Kind::Exchange; }
};

/// One part of the name of a word. Its number is `place[part] / divisor % modulus * scale`.
struct Selector {
  enum class Style : std::uint8_t {
    Index,   // "[3]"
    Member,  // ".y": the entry of `members` with that number.
    Level,   // ".mips[3]", and nothing for 0.
  };

  Style style = Style::Index;
  std::uint8_t part = 0;
  std::uint64_t divisor = 1;
  Word modulus = 0;  // 0 for none.
  Word scale = 1;
  std::vector<std::string> members{};
};

/// A word is named by its memory's name, and then by each selector.
struct SourceMemory {
  std::vector<Selector> selectors{};
  bool is_declared = true;  // Not so for a part of another, such as its hidden counter.
  std::string name{};       // If it is empty, that of the Memory.
  /// With a type, the selectors give way to a path in that. `stride` is the size of what the first
  /// part of an address counts, and the second then counts bytes; with 0, the first counts bytes.
  DataTypePtr type{};
  Word stride = 0;
  bool is_anonymous = false;  // The path stands without the name.
  /// Of a UAV whose size is left open: the last place, in each part, that any resource can have.
  Place<Word> reach{all_ones, all_ones, all_ones};

  /// How many parts an address has.
  [[nodiscard]] std::size_t dimensions() const;
};

/// What a shader's code shows of the dispatches that it is meant for.
struct DispatchHints {
  std::array<bool, 3> axes{};  // Those that it reads of the IDs that differ between groups.
  bool group_id = false;       // It reads the ID of its group,
  bool id_in_group = false;    // or its own within that.
  bool cooperates = false;     // It has shared memory or barriers.
  bool draws_tickets = false;  // A UAV's atomic returns something, which can tell groups apart.
};

struct SourceMap {
  std::vector<SourcePtr> files{};
  /// By routine, and then by Step::instruction / `stride`. A step that only gives a register its
  /// first value counts as part of instruction 0, though there may be no such instruction.
  std::vector<std::vector<SourceInstruction>> routines{};
  std::uint32_t stride = 1;  // A pass that splits instructions gives each this many numbers.
  std::vector<SourceMemory> memories{};  // Those past the end have only a name.
  std::vector<Word> invocations{};       // Their numbers, if the source gives them.
  DispatchHints hints{};                 // Only a System with open inputs has them.
  Language language = Language::Assembly;
};

/// An instruction as a report shows it. Lines and columns count from 1.
struct SourceLocation {
  std::string path{};
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string quotation{};
};

/// Null if the System has no source for this Step::instruction.
const SourceInstruction* source_of(const System& system, std::uint32_t routine,
                                   std::uint32_t instruction);

/// Its line is 0 if there is no source. It takes time in proportion to the file.
SourceLocation location_of(const System& system, std::uint32_t routine, std::uint32_t instruction);

/// The line of `system.routines[routine].steps[step]`, or 0 if that is not known.
std::uint32_t line_of_step(const System& system, std::uint32_t routine, std::uint32_t step);

/// As the source would name it: "u0[3][4]", "cb0[1].x" or "flag".
std::string name_of_word(const System& system, MemoryId memory, const Place<Word>& place);

/// The same for an address as an instruction gives it, which may be out of bounds.
std::string name_of_address(const System& system, MemoryId memory, const Place<Word>& address);

}  // namespace shoal
