// One interleaving, an instruction at a time, in which every read sees the latest write.
#pragma once

#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "checker/exec/interpreter.hpp"

namespace shoal::playground {

/// The memory, the group if each has a copy, and the place.
using Cell = std::tuple<MemoryId, std::uint32_t, Place<Word>>;

/// What an instruction did that its registers do not show.
struct Effect {
  enum class Kind : std::uint8_t {
    Read,
    Write,
    Havoc,    // Of the whole memory that holds the cell.
    Guess,    // Several things could happen, and the stepper took 0 for the open value.
    Wait,     // At a barrier.
    Release,  // It was the last that a barrier waited for.
    Diverge,  // A barrier opened without all that should meet there.
  };

  Kind kind;
  Cell cell{};
  Value value{};
};

class Stepper {
 public:
  /// It refers to `system`.
  explicit Stepper(const System& system);

  /// Nothing once the invocation has ended.
  [[nodiscard]] std::optional<std::uint32_t> next_instruction(std::uint32_t invocation) const;
  [[nodiscard]] bool can_run(std::uint32_t invocation) const;
  /// Runs the next instruction of an invocation that can run.
  std::vector<Effect> run(std::uint32_t invocation);

  void set(const RegisterProbe& probe, Value value);
  [[nodiscard]] Value value_of(const Probe& probe) const;
  [[nodiscard]] Value value_at(const Cell& cell) const;

 private:
  class Effects;  // What the interpreter asks of memory.

  struct Strand : exec::Thread<Value> {
    const Invocation* invocation = nullptr;
    const std::vector<Step>* steps = nullptr;
    const step::Fence* barrier = nullptr;  // Where it waits; `at` is already past it.

    [[nodiscard]] bool has_ended() const { return barrier == nullptr && at == steps->size(); }
  };

  void finish_instruction(Strand& strand, std::uint32_t instruction);
  void open_barriers();

  const System& system_;
  std::vector<Strand> strands_;
  std::map<Cell, Value> written_;
  std::set<Cell> havocked_;  // The first cell of each such memory.
  std::vector<Effect> effects_;
};

}  // namespace shoal::playground
