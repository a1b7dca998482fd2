// The memory of a run: the value of each word, and the rule that a race on it comes under. The
// shadow memory finds the races, whichever of the two accesses comes first.
#pragma once

#include <array>
#include <vector>

#include "checker/lint/atomic_order.hpp"
#include "checker/lint/fault.hpp"
#include "checker/lint/trial.hpp"
#include "checker/support/pace.hpp"

namespace shoal::lint {

/// A value, which if undefined says why, as in Memcheck's origin tracking (Bond, Nethercote, Kent,
/// Guyer and McKinley, OOPSLA 2007).
struct Datum {
  static constexpr std::uint32_t defined = 0;
  static constexpr std::uint32_t unexplained = 1;
  static constexpr std::uint32_t never_written = 2;
  static constexpr std::uint32_t first_fault = 3;  // From here on, the load that is to blame.

  Word word = 0;
  std::uint32_t origin = defined;

  bool operator==(const Datum&) const = default;
};

/// The y, z and w of a store. They are 0 unless it is typed.
using OtherComponents = std::array<Word, 3>;

/// Invocations and groups are counted densely among those that run.
class RunMemory {
 public:
  /// Adds each input that is read to `inputs`, unless that is null.
  RunMemory(const Subject& subject, const Trial& trial, Faults& faults, Words* inputs, Pace& pace);
  RunMemory(const RunMemory&) = delete;
  RunMemory& operator=(const RunMemory&) = delete;

  Datum initial(const Location& word);
  exec::WordId word_at(const Location& word, std::uint32_t invocation);
  Datum value(exec::WordId word, Word component = 0);
  void access(exec::WordId word, Access kind, std::uint32_t instruction, std::uint32_t invocation,
              Datum stored = {}, const OtherComponents& others = {});
  /// Before `access`, for an atomic on a memory that AtomicRoles watches.
  void note_deed(exec::WordId word, std::uint32_t instruction, std::uint32_t invocation,
                 const Deed& deed);

  void fence(std::uint32_t invocation, Tags tags) { shadow_.order.fence(invocation, tags); }
  void barrier(std::uint32_t group, Tags tags);

  [[nodiscard]] std::size_t words() const { return cells_.size(); }
  /// Of writes that gave a word another value.
  [[nodiscard]] std::uint64_t changes() const { return changes_; }
  [[nodiscard]] Party party(std::uint32_t instruction, std::uint32_t invocation) const;

 private:
  struct Cell {
    Datum value;
    std::uint32_t others = exec::none;  // In `others_`, once a store has set them.
    std::uint32_t owner = exec::none;   // The one invocation that has used it, or `several`.
    bool is_crowded = false;            // Very many instructions of its owner have.
  };

  static constexpr std::uint32_t several = exec::none - 1;

  void note_access(exec::WordId word, const exec::Record& now);
  std::uint32_t number_of(const OtherComponents& others);
  void find_races(exec::WordId word, const exec::Record& later);
  void report(exec::WordId word, const exec::Record& earlier, const exec::Record& later,
              bool harmless);
  [[nodiscard]] bool is_apart(exec::WordId word, std::uint32_t a, std::uint32_t b) const;

  const Subject& subject_;
  const Trial& trial_;
  Faults& faults_;
  Words* inputs_;
  Pace& pace_;
  /// If no access depends on what an atomic returns, the order that atomics give a run is luck.
  bool heeds_atomics_;
  std::vector<bool> is_narrow_;  // For each instruction, as is the next.
  std::vector<bool> only_writes_;
  std::vector<bool> has_ordered_loads_;
  std::vector<bool> can_race_;  // By memory.
  exec::Population population_;
  exec::Shadow shadow_;
  std::vector<Cell> cells_;  // By WordId.
  /// Each is here once, so that equal texels have equal numbers.
  std::vector<OtherComponents> others_{OtherComponents{}};
  HashIndex index_of_others_;
  std::uint64_t changes_ = 0;
  /// The latest access of each instruction to a crowded word. They can race only once another
  /// invocation comes, so until then the shadow memory, whose lists are slow to search, is not
  /// told.
  std::map<exec::WordId, std::map<std::pair<std::uint32_t, Access>, exec::Record>> held_back_;
  /// The atomics that are watched have a history of their own, as a site past the instructions.
  std::map<std::uint32_t, bool> is_bitwise_;  // By instruction: in each of its deeds so far.
  std::map<exec::WordId, Fault> clashes_;     // On shared words, until one is read or stored to.
};

}  // namespace shoal::lint
