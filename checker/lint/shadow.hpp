// The memory of a run. Each word remembers who touched it, so that a race shows whichever of the
// two accesses comes first.
#pragma once

#include <array>
#include <optional>
#include <unordered_map>
#include <vector>

#include "checker/lint/fault.hpp"
#include "checker/lint/order.hpp"
#include "checker/lint/pace.hpp"
#include "checker/lint/trial.hpp"

namespace shoal::lint {

/// A value, which if undefined says why.
struct Datum {
  static constexpr std::uint32_t defined = 0;
  static constexpr std::uint32_t unexplained = 1;
  static constexpr std::uint32_t never_written = 2;
  static constexpr std::uint32_t first_fault = 3;  // From here on, the load that is to blame.

  static Datum of(Value value) { return {value.word(), value.defined() ? defined : unexplained}; }

  Word word = 0;
  std::uint32_t origin = defined;

  bool operator==(const Datum&) const = default;
};

/// The y, z and w of a store. They are 0 unless it is typed.
using OtherComponents = std::array<Word, 3>;

class Shadow {
 public:
  using Stored = std::pair<Word, OtherComponents>;

  /// The accesses of one instruction to one word, but for some that a later one comes after.
  struct History {
    struct Visit {
      Stamp stamp;
      Stored stored;
    };

    std::uint32_t instruction;
    Access kind;
    std::vector<Visit> visits;
    bool alike = true;  // Every visit stored the same.
  };

  struct Cell {
    Location location;
    Datum value;
    std::optional<OtherComponents> others{};  // Once a store has set them.
    std::uint32_t writing_group = all_ones;
    std::vector<Released> released{};  // For each Chains, once a write follows a fence.
    std::vector<History> histories{};
  };

  /// Adds each input that is read to `inputs`, unless that is null.
  Shadow(const Subject& subject, const Trial& trial, Faults& faults, Words* inputs, Pace& pace);

  Datum initial(const Location& word);
  Cell& cell(const Location& word, std::uint32_t invocation);
  Datum component(const Cell& cell, Word component);
  void access(Cell& cell, Access kind, std::uint32_t instruction, std::uint32_t invocation,
              Datum stored = {}, const OtherComponents& others = {});

  void fence(std::uint32_t invocation, Tags tags);
  void barrier(std::uint32_t group, Tags tags);
  void end(std::uint32_t invocation);

  [[nodiscard]] std::size_t cells() const { return cells_.size(); }
  [[nodiscard]] Party party(std::uint32_t instruction, std::uint32_t invocation) const;

 private:
  void find_race(const Cell& cell, const History& earlier, Access kind, std::uint32_t instruction,
                 std::uint32_t invocation, const Stored& stored);
  /// `chain-group` or `chain-device`.
  struct Chains {
    Order shared;
    Order uavs;
    Scope widest;

    [[nodiscard]] Scope scope_of(Tags tags) const;
  };

  Order& order_of(const Cell& cell, Chains& chains) const;
  /// The `hb` of that word. With `as_if_coherent`, the one that it would have with _glc.
  Order& order_of(const Cell& cell, bool as_if_coherent);
  [[nodiscard]] bool same_group(std::uint32_t a, std::uint32_t b) const;

  const Subject& subject_;
  const Trial& trial_;
  Faults& faults_;
  Words* inputs_;
  Pace& pace_;
  /// If no access depends on what an atomic returns, the order that atomics give a run is luck.
  bool heeds_atomics_;
  bool has_fenced_ = false;
  std::vector<Chains> chains_;  // Within groups, and then across them if that can differ.
  std::unordered_map<Location, Cell, HashLocation> cells_;
};

}  // namespace shoal::lint
